Route #1: 96 214 231 6 208 100 48 3 148 61 246 4
Route #2: 186 219 55 236 1 20 152 92 211 71 251 5
Route #3: 40 58 202 13 95 106 107 51 6 142 47 132 146 3 23 4
Route #4: 144 177 36 1 26 175 249 125 172 88 179 194 103 5 204 244 4
Route #5: 42 189 99 45 1 248 35 80 38 207 130 5
Route #6: 188 72 109 151 6 241 254 167 192 240 79 3 158 4
Route #7: 228 176 161 145 49 93 1 21 134 127 81 5
Route #8: 221 8 76 135 213 89 138 85 129 2 64 27 3 162 4
Route #9: 94 164 143 2 150 52 223 37 171 209 3 205 4
Route #10: 78 136 123 141 53 2 59 232 28 122 5
Route #11: 86 183 74 156 126 1 18 118 226 5
Route #12: 105 41 97 256 73 2 43 75 110 3 50 227 15 114 4
Route #13: 63 31 193 7 1 16 180 190 121 2 9 149 32 3 206 4
Route #14: 169 108 200 1 83 124 56 174 5
Route #15: 17 12 6 137 247 113 69 3 220 14 4
Route #16: 252 195 234 1 242 198 25 5
Route #17: 60 87 191 178 154 6 253 139 168 2 160 67 104 19 230 3 39 62 10 34 235 4
Route #18: 46 187 57 199 222 243 203 6 101 112 196 239 119 237 3 184 4
Route #19: 217 201 116 212 147 140 1 215 111 153 22 3 218 29 166 70 229 4
Route #20: 181 115 54 131 2 233 255 3 224 4
Route #21: 216 24 33 159 82 66 128 30 6 250 182 133 84 170 2 77 157 210 245 91 117 225 4
Route #22: 173 197 65 155 163 238 165 6 120 102 44 3
Route #23: 185 90 2 68 11 98 5
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70836.97282954546
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2518424
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
