Route #1: 58 13 233 133 142 75 1 62 95 83 184 177 11 120 211 137 235 12
Route #2: 163 151 50 109 204 236 1 86 127 23 11 182 94 12
Route #3: 223 32 241 220 1 208 135 171 199 11 38 88 198 244 132 12
Route #4: 225 201 87 195 1 65 27 185 91 106 11 46 124 79 166 76 4 169 136 33 3
Route #5: 34 71 153 2 175 74 57 217 5
Route #6: 60 172 118 2 181 202 5
Route #7: 44 68 82 249 30 134 9 194 49 221 149 10 98 237 20 59 8 224 6
Route #8: 55 102 69 9 247 37 5
Route #9: 250 239 113 103 9 255 173 99 10 110 187 84 61 8 18 254 6
Route #10: 206 156 7
Route #11: 70 126 160 245 215 2 146 140 10 42 89 243 258 81 8 164 6
Route #12: 53 114 161 9 242 47 112 218 111 6
Route #13: 259 35 205 9 64 228 10 214 159 51 8 39 178 168 6
Route #14: 108 52 197 9 63 85 230 104 10 29 128 154 41 67 4 257 6
Route #15: 145 2 150 123 5
Route #16: 190 90 234 2 45 10 226 252 8 130 6
Route #17: 213 96 7 174 78 11 16 138 192 4 262 15 26 3
Route #18: 21 28 80 9 22 10 193 121 253 209 231 8 157 188 203 93 6
Route #19: 36 116 2 54 31 48 141 5
Route #20: 14 2 17 5
Route #21: 129 122 2 125 229 189 240 186 5
Route #22: 119 25 232 144 7 43 222 56 11 251 92 143 12 180 100 176 3
Route #23: 260 40 248 7 196 66 200 11 162 148 207 238 3
Route #24: 97 179 147 183 7 256 11 261 4 24 167 212 105 77 73 12 101 131 107 3
Route #25: 227 117 170 216 152 115 139 1 72 219 4 191 165 3
Route #26: 19 155 7 246 158 210 5
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 80632.7767689394
Buses: 26
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 655600
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
