Route #1: 217 169 63 189 1 242 198 25 134 21 5
Route #2: 86 144 200 193 45 1 172 88 179 211 5
Route #3: 138 89 213 135 185 2 9 149 32 3 148 61 246 50 4
Route #4: 176 161 145 42 74 236 7 1 124 248 18 5 204 229 15 114 4
Route #5: 191 95 178 106 231 107 51 165 6 253 139 168 2 150 255 209 44 3 23 4
Route #6: 180 190 121 2 233 3 205 4
Route #7: 76 8 221 85 129 90 2 68 11 28 5
Route #8: 40 58 202 17 6 112 192 167 240 3 227 77 4
Route #9: 187 57 243 238 6 111 153 79 48 3 224 4
Route #10: 186 219 183 156 1 16 105 41 164 143 141 2 160 27 52 104 19 3 184 4
Route #11: 49 93 55 126 1 92 71 81 5
Route #12: 195 31 1 26 152 20 127 122 5
Route #13: 60 87 13 151 203 6 101 100 254 247 69 230 3 206 4
Route #14: 173 197 96 214 154 6 131 54 115 2 210 157 235 244 4
Route #15: 201 234 36 1 125 249 175 118 226 130 5
Route #16: 215 119 113 237 3 162 4
Route #17: 78 136 181 94 123 53 2 64 67 223 37 3 39 62 10 225 4
Route #18: 116 212 147 140 99 1 207 35 80 38 194 103 251 5
Route #19: 228 252 108 177 1 83 56 59 232 174 98 5
Route #20: 24 33 159 66 82 6 196 22 239 3 158 4
Route #21: 97 256 73 2 43 75 110 3 220 14 4
Route #22: 46 65 155 163 12 6 250 182 133 84 170 2 70 166 29 218 4
Route #23: 216 199 222 128 30 6 142 208 241 132 146 3
Route #24: 188 72 109 6 120 137 47 102 171 3 245 91 117 34 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 73944.96520454546
Buses: 24
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2634467
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
