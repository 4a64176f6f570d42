Route #1: 19 155 20 154 5 204 91 25 208 65 104 191 4 2
Route #2: 72 136 26 40 140 1 253 126 82 3 102 181 12 6
Route #3: 159 119 55 230 118 5 64 2
Route #4: 97 23 228 106 251 117 27 89 185 5 206 111 213 139 68 42 225 59 1 9 79 256 212 233 67 3 41 6
Route #5: 173 244 51 5 236 90 63 1 130 4 88 165 128 3 6
Route #6: 234 172 199 96 200 249 190 98 5 8 7 1 196 4 2
Route #7: 254 5 86 255 138 69 133 135 124 168 229 78 85 4 2
Route #8: 198 207 5 220 2
Route #9: 70 83 100 246 93 37 222 219 141 105 178 1 142 121 4 76 3 162 158 6
Route #10: 18 14 99 36 145 75 248 203 5 156 241 35 1 10 231 107 4 197 3
Route #11: 167 146 94 123 1 209 192 32 80 151 108 49 122 226 21 3 6
Route #12: 66 143 252 189 210 5 31 132 62 1 150 243 58 4
Route #13: 131 188 116 113 95 180 5 125 46 30 2
Route #14: 184 50 54 1 201 2
Route #15: 103 5 71 147 157 2
Route #16: 77 144 114 16 73 47 171 179 240 239 4 2
Route #17: 129 232 205 15 194 1 39 245 2
Route #18: 152 238 17 186 223 5 112 169 247 92 1 237 214 60 74 250 3
Route #19: 33 61 5 22 227 120 153 195 1 182 174 29 242 3 149 127 6
Route #20: 221 176 218 134 5 24 81 163 187 164 28 115 38 224 148 52 1 45 56 183 3
Route #21: 44 53 87 5 13 235 215 216 1 109 2
Route #22: 34 11 48 110 137 5 84 161 101 202 2 177 4 166 3
Route #23: 57 160 211 43 5 175 170 193 217 2
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70940.8892689394
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 2
Iterations: 2240024
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
