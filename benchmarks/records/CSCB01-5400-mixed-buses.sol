Route #1: 159 119 230 234 5 112 215 169 68 42 92 1 237 253 214 165 3 102 181 12 6
Route #2: 232 241 52 1 182 174 29 242 3 149 127 6
Route #3: 129 205 15 194 38 224 1 9 256 212 233 67 3 41 6
Route #4: 18 51 160 5 236 90 63 1 45 79 56 250 3
Route #5: 117 66 48 110 249 5 132 62 216 1 109 2
Route #6: 72 136 26 40 140 1 150 86 243 58 4 76 3
Route #7: 254 5 30 84 85 2
Route #8: 228 19 106 251 96 17 186 5 156 22 227 120 153 59 1 10 107 4 197 3 162 158 6
Route #9: 218 252 189 210 137 5 240 179 171 47 73 16 114 77 144 147 125 2 4
Route #10: 34 238 155 11 5 161 101 124 135 133 69 91 25 217 2 177 4 166 3
Route #11: 57 185 143 20 154 223 190 98 5 168 229 78 202 2 4
Route #12: 27 199 44 200 5 64 2
Route #13: 97 53 87 5 24 213 139 163 115 28 35 148 1 201 2
Route #14: 167 146 94 123 1 60 74 183 231 3
Route #15: 184 50 54 1 209 126 192 32 80 21 82 128 3 6
Route #16: 70 83 100 246 93 37 222 219 141 105 178 1 130 4 88 108 49 151 122 226 6
Route #17: 244 14 99 145 75 248 203 5 8 7 1 196 4 2
Route #18: 198 207 5 206 111 13 235 195 1 39 245 2
Route #19: 33 23 172 89 152 5 204 255 138 46 71 2
Route #20: 103 5 170 193 157 2
Route #21: 221 176 211 5 220 2
Route #22: 173 55 118 61 134 43 5 104 239 208 65 175 191 4 2
Route #23: 131 36 116 188 113 95 180 5 31 81 187 164 247 225 1 142 121 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70940.38735227272
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2301624
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
