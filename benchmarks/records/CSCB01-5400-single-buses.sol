Route #1: 118 200 17 11 143 20 190 5 104 65 150 25 91 161 101 124 168 202 4 166 3
Route #2: 129 205 15 123 178 1 182 29 212 3
Route #3: 218 154 252 210 249 5 132 24 213 169 68 247 54 1 8 2
Route #4: 246 100 93 37 222 219 141 105 195 1 142 86 243 58 4 107 21 82 80 32 192 126 209 165 3
Route #5: 66 53 87 5 64 2 177 4 76 3 149 6
Route #6: 131 188 116 113 95 180 5 240 47 16 114 77 144 147 193 71 125 2
Route #7: 159 34 238 155 5 239 179 208 4 127 108 49 226 122 151 6
Route #8: 83 232 194 38 148 52 1 174 256 237 253 214 3 41 88 6
Route #9: 221 99 211 5 90 163 115 184 241 1 201 2
Route #10: 18 244 14 198 43 5 171 73 157 175 2
Route #11: 103 5 156 22 227 120 153 59 1 196 4 67 233 181 102 6
Route #12: 48 189 110 137 5 204 46 170 2
Route #13: 33 234 172 89 185 98 5 112 235 7 1 217 2
Route #14: 167 146 94 224 1 45 79 56 250 3
Route #15: 57 145 36 75 5 84 30 2
Route #16: 97 23 228 19 106 251 117 27 199 44 96 5 13 111 206 215 1 109 2
Route #17: 70 72 225 1 130 191 4
Route #18: 51 152 186 5 31 81 139 187 164 28 136 26 40 42 92 140 1 10 4 162 158 6
Route #19: 176 160 248 134 223 5 255 138 69 133 135 229 78 85 2
Route #20: 230 61 207 5 62 216 1 9 60 183 3
Route #21: 50 35 1 39 245 2
Route #22: 254 5 220 2
Route #23: 119 173 55 203 5 236 63 1 121 4 197 242 74 231 3 128 12 6
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 71023.85518181819
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 572400
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
