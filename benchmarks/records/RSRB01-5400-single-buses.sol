Route #1: 217 201 116 212 147 140 1 21 152 92 211 71 251 5 204 244 4
Route #2: 58 60 87 191 178 6 120 102 44 3 158 23 4
Route #3: 185 90 2 160 27 67 104 19 3 162 206 184 4
Route #4: 42 189 99 45 1 16 180 190 121 2 43 52 110 3
Route #5: 40 202 13 95 106 107 51 165 6 142 47 132 146 3 205 218 29 166 70 229 4
Route #6: 219 55 236 1 215 111 153 22 3 224 50 227 15 114 4
Route #7: 228 186 176 161 145 49 93 1 83 124 56 174 5
Route #8: 86 183 74 156 126 1 20 118 226 81 5
Route #9: 188 17 96 154 6 250 182 133 84 170 2 77 157 210 245 91 117 225 4
Route #10: 173 65 155 72 109 151 203 6 137 100 192 167 240 3 148 61 246 4
Route #11: 169 108 200 1 18 127 5
Route #12: 252 195 234 193 1 26 175 249 125 172 88 179 194 103 5
Route #13: 136 181 94 143 2 150 75 32 3
Route #14: 78 123 141 53 2 9 149 171 209 3
Route #15: 63 31 7 1 248 35 80 38 207 130 5
Route #16: 216 24 33 159 66 82 128 30 6 101 112 196 239 119 237 3 220 14 4
Route #17: 197 214 231 6 208 247 113 3
Route #18: 46 187 57 243 163 12 6 253 139 168 2 64 223 37 230 3 39 62 10 34 235 4
Route #19: 199 222 238 6 241 254 48 79 69 3
Route #20: 144 177 36 1 242 198 25 134 5
Route #21: 221 8 76 135 213 89 138 85 129 2 233 255 3
Route #22: 164 115 54 131 2 59 232 28 5
Route #23: 105 41 256 97 73 2 68 11 98 122 5
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70837.6401439394
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 2
Iterations: 2977963
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
