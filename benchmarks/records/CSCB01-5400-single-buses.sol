Route #1: 14 99 36 145 75 211 5 64 2
Route #2: 33 61 5 30 84 85 2
Route #3: 70 50 38 148 1 109 2
Route #4: 129 205 15 194 224 178 1 196 4 162 158 6
Route #5: 198 207 5 175 170 46 204 2
Route #6: 173 244 51 5 81 163 187 164 28 115 184 136 26 54 1 253 126 82 3
Route #7: 83 232 35 140 225 1 174 256 9 79 56 74 250 242 3
Route #8: 221 176 218 134 5 220 2
Route #9: 159 18 57 160 248 203 5 239 179 208 4 88 108 49 151 122 226 6
Route #10: 23 172 89 199 44 238 200 185 5 240 171 47 73 16 114 77 144 147 193 255 138 69 133 135 2 177 4 76 3 41 6
Route #11: 53 87 5 111 169 247 42 92 1 60 214 209 192 32 80 21 165 3
Route #12: 97 66 20 252 189 210 249 5 191 104 65 25 91 161 101 124 168 202 58 4
Route #13: 152 48 110 137 5 13 235 7 1 10 4 107 231 197 3 149 127 6
Route #14: 131 188 116 113 95 180 5 132 62 206 1 39 245 2
Route #15: 234 27 34 143 154 223 190 98 5 8 229 78 2
Route #16: 254 5 31 24 213 139 68 40 52 1 201 2
Route #17: 246 100 93 37 222 219 141 105 195 1 150 86 243 4 166 3 128 12 6
Route #18: 167 146 94 123 1 142 121 4 67 233 181 102 6
Route #19: 72 241 1 237 45 183 3
Route #20: 103 5 236 90 63 1 182 29 212 3
Route #21: 117 155 11 5 156 22 227 120 153 59 1 130 4
Route #22: 228 19 106 251 96 17 186 5 112 215 216 1 217 2
Route #23: 230 119 55 118 43 5 125 71 157 2
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70986.01076515151
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2576024
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
