Route #1: 186 219 55 236 1 83 124 56 174 5
Route #2: 217 201 116 212 147 140 1 248 35 80 38 207 130 5
Route #3: 169 108 200 1 16 180 190 121 2 9 149 75 255 209 3 148 61 246 4
Route #4: 188 72 109 151 6 101 112 196 79 239 119 3
Route #5: 228 176 161 145 49 93 1 242 198 25 5 204 244 4
Route #6: 86 42 183 74 156 189 193 45 1 26 175 249 125 172 88 179 194 251 5
Route #7: 78 123 141 53 2 59 232 28 122 5
Route #8: 105 41 115 54 131 2 43 32 3 205 23 4
Route #9: 40 58 202 13 95 154 51 165 6 132 254 247 113 69 3 224 50 227 15 114 4
Route #10: 195 234 36 1 21 134 127 81 5
Route #11: 136 94 164 143 2 160 27 52 237 3 39 62 10 34 235 4
Route #12: 252 144 177 1 18 118 226 5
Route #13: 173 197 65 155 163 238 6 253 139 168 2 64 67 104 19 3 162 184 4
Route #14: 17 12 6 142 44 3 158 206 4
Route #15: 181 97 256 73 2 68 11 98 5
Route #16: 185 90 2 233 230 3
Route #17: 96 214 231 6 120 137 47 102 171 3 218 29 166 70 229 4
Route #18: 221 8 76 135 213 89 138 85 129 2 150 110 223 37 3
Route #19: 126 99 1 20 152 103 92 211 71 5
Route #20: 60 87 191 178 106 107 6 100 192 167 240 146 3 220 14 4
Route #21: 46 187 216 199 222 243 203 6 250 182 133 84 170 2 77 157 210 245 91 117 225 4
Route #22: 63 31 7 1 215 111 153 22 3
Route #23: 57 24 33 159 66 82 128 30 6 208 241 48 3
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70837.65209848485
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 1
Iterations: 3245483
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
