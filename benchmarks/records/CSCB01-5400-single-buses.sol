Route #1: 70 50 140 1 142 121 4 107 76 3
Route #2: 103 5 213 139 163 164 40 35 225 1 237 45 183 3 41 6
Route #3: 55 118 198 134 43 5 240 171 47 73 16 114 77 144 71 2
Route #4: 72 241 54 1 39 245 2
Route #5: 23 228 106 117 27 89 152 185 98 5 13 111 215 216 1 182 29 212 3 162 158 6
Route #6: 254 5 220 2
Route #7: 159 173 230 5 8 125 46 193 147 2
Route #8: 57 36 145 75 5 112 235 7 1 175 217 2 177 4 197 231 3
Route #9: 83 205 15 123 178 52 1 130 4 88 108 49 151 122 226 6
Route #10: 131 188 116 113 95 180 5 236 90 63 1 201 2
Route #11: 167 146 94 224 1 174 256 9 79 56 74 250 242 3
Route #12: 221 99 14 218 5 156 22 120 227 153 59 1 10 4
Route #13: 19 186 223 249 190 5 132 62 206 1 150 86 243 4 67 233 181 102 6
Route #14: 234 172 199 96 238 200 17 11 5 64 2
Route #15: 119 176 160 248 5 84 30 2
Route #16: 129 232 194 38 148 1 253 126 82 3
Route #17: 97 251 48 110 137 5 191 104 65 25 91 161 101 124 168 202 58 4
Route #18: 44 66 155 20 154 5 31 24 81 169 68 115 28 184 136 26 42 1 60 214 209 192 32 80 21 165 3 149 127 6
Route #19: 18 244 51 207 211 203 5 239 179 208 4
Route #20: 246 100 93 37 222 219 141 105 195 1 109 2
Route #21: 33 61 5 170 157 2
Route #22: 53 87 5 187 247 92 1 196 4 166 3 128 12 6
Route #23: 34 143 252 189 210 5 204 255 138 69 133 135 229 78 85 2
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70988.15632954545
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2047224
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
