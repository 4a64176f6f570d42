Route #1: 227 117 170 216 152 115 139 1 62 95 83 184 200 11 38 162 148 198 77 12 101 3
Route #2: 97 179 147 183 7 174 78 171 11 16 138 192 4 191 165 3
Route #3: 163 151 50 109 204 236 1 72 219 4 257 6
Route #4: 35 259 103 102 9 194 49 149 10 193 121 253 209 231 8 157 188 203 93 6
Route #5: 213 96 7 66 11 251 235 12
Route #6: 225 87 201 195 1 65 27 185 91 106 11 261 4 24 167 176 212 105 73 12 107 3
Route #7: 58 13 233 133 142 75 1 86 127 23 11 120 94 143 12
Route #8: 14 234 2 181 202 141 5
Route #9: 34 71 2 229 125 31 48 54 5
Route #10: 36 116 2 146 140 10 226 252 8 18 254 6
Route #11: 70 126 215 2 150 123 210 5
Route #12: 245 90 190 2 246 158 217 5
Route #13: 25 119 232 144 7 196 256 177 11 182 92 207 238 12 180 100 131 3
Route #14: 239 250 113 9 247 74 57 175 5
Route #15: 223 32 241 220 1 208 135 56 11 46 124 76 166 79 4 262 15 26 3
Route #16: 21 28 80 9 255 173 99 10 98 237 59 20 164 8 224 6
Route #17: 108 52 197 9 45 221 10 29 128 154 41 67 4 169 136 33 3
Route #18: 129 122 160 2 17 5
Route #19: 206 156 7 43 222 199 11 211 137 88 244 132 12
Route #20: 260 40 248 7
Route #21: 19 155 7
Route #22: 53 114 161 9 22 10 110 187 84 61 8
Route #23: 153 145 2 37 189 240 186 5
Route #24: 44 68 82 249 30 134 9 63 230 85 104 10 214 159 51 8 130 6
Route #25: 60 172 118 2 64 228 10 42 89 243 258 81 8 39 178 168 6
Route #26: 55 205 69 9 242 47 112 218 111 6
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 80615.13614772727
Buses: 26
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2038424
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
