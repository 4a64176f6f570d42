Route #1: 188 72 109 151 6 101 254 247 110 3 245 91 117 34 4
Route #2: 201 234 36 1 124 248 18 5
Route #3: 58 60 87 13 203 6 250 182 133 84 170 2 70 166 29 218 4
Route #4: 176 161 145 42 183 7 1 125 249 175 118 226 130 5 204 229 15 114 4
Route #5: 49 93 55 126 1 26 152 20 127 122 5
Route #6: 180 190 121 2 160 27 104 44 3 162 23 4
Route #7: 116 212 147 140 193 99 1 16 105 41 164 143 141 2 68 11 28 5
Route #8: 217 169 63 189 236 1 83 56 59 232 174 98 5
Route #9: 40 202 17 96 154 6 112 192 167 240 146 3 220 14 4
Route #10: 46 65 155 163 12 6 100 241 113 119 3 148 61 246 50 4
Route #11: 78 136 181 94 123 53 2 215 19 230 3
Route #12: 228 144 45 1 172 88 179 211 5
Route #13: 191 95 178 106 231 107 51 165 6 111 153 79 48 3 205 206 184 4
Route #14: 131 54 115 73 2 210 157 235 244 4
Route #15: 187 57 243 238 6 142 208 132 69 237 3 227 77 4
Route #16: 195 31 1 242 198 25 134 21 5
Route #17: 173 197 214 6 196 22 239 3 158 4
Route #18: 97 256 2 64 52 255 209 3
Route #19: 138 89 213 135 185 2 9 149 75 32 3
Route #20: 24 33 159 66 82 6 120 137 47 102 171 3 224 4
Route #21: 186 219 74 156 1 103 92 194 81 5
Route #22: 86 252 108 177 200 1 207 35 80 38 71 251 5
Route #23: 8 76 221 85 129 90 2 43 150 67 223 37 3
Route #24: 216 199 222 128 30 6 253 139 168 2 233 3 39 62 10 225 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 73949.86165151515
Buses: 24
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 828905
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
