Route #1: 221 14 218 5 156 7 1 217 2
Route #2: 199 44 96 34 66 200 238 185 5 135 84 161 101 202 2 4 162 158 6
Route #3: 97 23 33 234 172 5 22 195 1 104 239 191 130 4 74 231 3
Route #4: 70 72 194 1 201 2
Route #5: 143 252 210 249 5 50 54 241 38 1 9 60 183 250 3
Route #6: 244 51 57 176 211 5 63 213 139 68 42 92 1 142 121 4
Route #7: 167 246 100 1 237 253 214 209 3
Route #8: 48 189 110 137 5 78 229 168 124 85 2 177 4 80 107 76 3 67 233 41 6
Route #9: 83 205 15 232 35 140 1 10 4
Route #10: 103 5 227 120 153 59 1 256 212 242 197 3 181 102 88 6
Route #11: 254 5 163 187 164 247 169 216 1 45 79 56 3
Route #12: 114 77 144 193 147 157 175 2
Route #13: 129 146 94 123 224 1 182 174 29 3 128 12 6
Route #14: 228 19 106 251 117 27 89 152 5 236 31 90 206 111 13 235 1 196 4 166 3
Route #15: 131 99 207 134 5 171 16 73 47 179 240 65 2 4
Route #16: 230 61 43 5 64 2
Route #17: 119 173 55 5 132 81 24 62 1 8 2
Route #18: 145 75 113 95 180 5 71 208 2 4 151 122 226 49 108 127 6
Route #19: 219 141 52 1 109 2
Route #20: 188 116 36 160 248 203 98 5 255 138 69 133 30 204 2
Route #21: 155 20 190 5 170 46 25 91 86 2 4
Route #22: 159 18 118 198 5 220 2
Route #23: 17 11 186 154 223 5 112 215 1 125 39 245 2
Route #24: 53 87 5 28 115 184 136 26 40 225 1 126 192 32 21 82 165 3 149 6
Route #25: 93 37 222 105 178 148 1 150 243 58 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 77155.92483333334
Buses: 25
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2356900
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
