Route #1: 70 83 205 15 123 178 148 1 217 175 2
Route #2: 96 34 66 155 5 30 39 2
Route #3: 57 160 75 188 113 95 180 5 132 62 216 1 201 2
Route #4: 221 176 211 5 156 22 120 227 153 59 1 182 174 29 102 242 3 149 6
Route #5: 106 251 252 189 210 5 236 90 63 1 142 86 243 58 4 88 127 165 128 3 158 6
Route #6: 254 5 168 229 78 202 4 2
Route #7: 97 172 199 186 20 223 98 5 157 71 125 2
Route #8: 99 145 116 5 112 13 235 7 1 104 130 4 108 49 151 122 226 82 3 6
Route #9: 33 234 159 14 248 203 5 81 115 241 35 1 60 74 183 250 3
Route #10: 72 136 28 26 40 42 1 196 4 166 3
Route #11: 230 61 207 5 111 213 139 92 225 52 1 237 253 126 192 32 80 21 3
Route #12: 44 53 87 5 206 163 164 68 169 215 1 45 214 209 231 3
Route #13: 167 146 94 38 1 8 245 2
Route #14: 23 228 19 117 27 89 152 185 5 220 2
Route #15: 129 232 194 224 1 121 4 162 6
Route #16: 238 200 143 11 154 249 190 5 31 24 187 247 140 1 9 79 56 256 212 233 67 3 41 6
Route #17: 244 198 218 134 43 5 170 46 25 91 204 4 2
Route #18: 246 100 93 37 222 219 141 105 195 1 109 2
Route #19: 17 48 110 137 5 191 65 208 193 147 150 4 2
Route #20: 103 5 239 240 179 171 47 73 16 114 77 144 2 177 4
Route #21: 51 131 36 5 64 2
Route #22: 184 50 54 1 10 107 4 197 3
Route #23: 119 55 173 18 118 5 124 135 133 69 138 255 84 161 101 85 2 76 4 3 181 12 6
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70973.45789772728
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 508400
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
