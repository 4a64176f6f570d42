Route #1: 163 151 50 109 204 236 1 86 127 23 11 162 148 207 238 176 3
Route #2: 213 96 7 196 256 177 11 261 4 257 6
Route #3: 58 13 233 133 142 75 1 62 95 83 184 200 11 46 124 79 166 76 4 24 167 212 105 77 73 12 180 100 131 3
Route #4: 34 118 2 181 202 141 5
Route #5: 223 32 241 220 1 65 27 185 91 106 11 38 88 198 244 132 12 101 107 3
Route #6: 113 250 239 9 194 49 149 10 214 159 51 8 130 6
Route #7: 14 234 2 64 228 10 29 128 154 41 67 4 191 165 3
Route #8: 260 40 248 7 174 78 171 11 16 138 192 4 262 15 26 3
Route #9: 36 116 2 246 158 217 5
Route #10: 153 145 2 150 123 210 5
Route #11: 19 155 144 7 43 222 199 11 182 94 12
Route #12: 21 28 80 9 104 230 85 63 10 98 237 59 20 8 18 254 6
Route #13: 55 205 69 9 255 173 99 10 193 121 253 209 231 8 224 6
Route #14: 25 119 232 7
Route #15: 225 201 87 195 1 72 219 4 169 136 33 3
Route #16: 108 52 197 9 247 74 57 175 5
Route #17: 227 117 170 216 152 115 139 1 208 135 56 11 251 92 143 12
Route #18: 53 114 161 9 242 47 112 218 111 6
Route #19: 97 179 147 183 7
Route #20: 70 71 2 37 189 240 186 5
Route #21: 44 68 82 249 30 134 9 22 10 226 252 8 157 188 203 93 6
Route #22: 60 172 126 215 2 17 5
Route #23: 259 35 103 102 9 45 221 10 187 110 84 61 8 39 178 168 6
Route #24: 190 90 245 2 146 140 10 42 89 243 258 81 8 164 6
Route #25: 206 156 7 66 11 120 211 137 235 12
Route #26: 129 122 160 2 229 125 31 48 54 5
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 80618.69700378788
Buses: 26
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2081224
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
