Route #1: 163 151 50 109 204 236 1 65 27 185 91 106 11 251 92 143 12
Route #2: 117 170 216 152 115 139 1 62 95 83 184 200 11 120 211 137 235 12
Route #3: 223 32 241 220 1 86 127 23 11 38 88 198 244 77 73 12 180 100 131 3
Route #4: 55 205 69 9 194 49 149 10 193 121 253 209 231 8 157 188 203 93 6
Route #5: 245 90 190 2 64 228 10 29 128 154 41 67 4 191 165 3
Route #6: 70 126 215 2 146 140 10 42 89 243 258 81 8 39 178 168 6
Route #7: 21 28 80 9 104 230 85 63 10 214 159 51 8 224 6
Route #8: 227 225 201 87 195 1 208 135 56 11 46 124 79 166 76 4 262 15 26 3
Route #9: 113 250 239 9 242 47 218 111 6
Route #10: 58 13 233 133 142 75 1 72 219 4 169 136 33 3
Route #11: 34 71 2 229 125 31 48 54 5
Route #12: 97 179 147 183 7 256 177 11 16 138 192 4 257 6
Route #13: 213 96 7 174 78 171 11 182 94 12 101 107 3
Route #14: 35 259 103 102 9 255 173 99 10 98 237 59 20 8 254 18 112 6
Route #15: 108 52 197 9 22 10 226 252 8 164 6
Route #16: 153 145 2 150 123 210 5
Route #17: 129 122 160 2 181 202 141 5
Route #18: 119 25 232 7 43 222 199 11 261 4 24 167 212 105 132 12
Route #19: 19 155 144 7
Route #20: 44 68 82 249 30 134 9 247 74 57 175 5
Route #21: 60 172 118 2 246 158 217 5
Route #22: 14 234 2 17 5
Route #23: 36 116 2 37 189 240 186 5
Route #24: 260 40 248 7
Route #25: 53 114 161 9 45 221 10 110 187 84 61 8 130 6
Route #26: 206 156 7 196 66 11 162 148 207 238 176 3
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 80618.40579166666
Buses: 26
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2056577
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
