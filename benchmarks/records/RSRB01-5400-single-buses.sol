Route #1: 46 155 243 163 30 238 6 120 137 47 102 3 224 50 227 15 114 4
Route #2: 185 90 2 233 171 3
Route #3: 197 65 72 109 151 203 6 253 115 54 131 2 77 157 210 245 91 117 225 4
Route #4: 144 177 200 1 242 198 25 98 5 204 244 4
Route #5: 173 216 199 128 12 6 100 192 167 240 146 3 162 23 4
Route #6: 219 42 183 74 156 189 236 1 83 124 248 211 71 251 5
Route #7: 188 17 96 6 142 44 3 158 206 4
Route #8: 252 63 99 45 1 105 41 181 94 143 2 9 149 75 32 3 184 4
Route #9: 195 234 36 1 56 92 130 5
Route #10: 217 108 201 116 212 147 1 26 175 249 125 172 88 179 194 5
Route #11: 228 186 176 161 145 49 93 1 20 152 103 38 80 35 207 5
Route #12: 141 139 250 182 133 84 2 59 232 174 28 5
Route #13: 136 123 53 170 2 215 19 230 3
Route #14: 55 126 1 21 134 127 81 5
Route #15: 187 57 222 33 24 159 66 82 6 132 254 247 113 69 3
Route #16: 214 231 51 6 150 111 153 22 79 3
Route #17: 78 168 2 160 27 67 223 37 3 205 218 29 166 70 229 4
Route #18: 164 256 97 73 2 43 110 255 3 39 62 10 34 235 4
Route #19: 60 87 191 178 106 107 6 208 241 48 3 220 14 4
Route #20: 40 58 202 13 95 154 165 6 101 112 196 239 119 237 3
Route #21: 221 8 76 135 213 89 138 85 129 2 68 11 122 5
Route #22: 86 31 193 7 1 18 226 118 5
Route #23: 169 140 1 16 180 190 121 2 64 52 104 209 3 148 61 246 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70843.86503787879
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 754800
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
