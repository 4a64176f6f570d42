Route #1: 185 90 2 59 232 174 28 5
Route #2: 78 136 181 94 143 2 64 27 67 37 3 158 23 4
Route #3: 217 234 36 1 18 127 5 204 4
Route #4: 195 31 193 1 26 175 249 125 172 88 179 194 103 5
Route #5: 201 116 212 147 140 7 1 20 152 80 35 207 71 251 5
Route #6: 188 72 109 151 6 253 139 168 2 233 255 3 224 50 227 15 114 4
Route #7: 186 145 55 236 1 83 124 248 56 5
Route #8: 173 197 65 155 243 238 6 142 47 132 146 3 148 61 246 4
Route #9: 252 63 99 45 1 215 111 153 22 3 220 14 4
Route #10: 96 107 231 51 165 12 6 208 254 48 3
Route #11: 86 42 183 74 156 189 126 1 16 180 190 121 2 160 75 110 223 3
Route #12: 221 8 76 135 213 89 138 85 129 2 9 149 171 209 3
Route #13: 144 177 200 1 21 134 38 92 211 5
Route #14: 164 256 97 73 2 43 32 3
Route #15: 169 108 1 118 226 130 81 5
Route #16: 202 60 87 191 178 106 154 6 100 192 167 240 79 3 162 206 184 4
Route #17: 40 58 17 6 120 137 102 44 3 62 39 10 34 235 244 4
Route #18: 57 24 33 159 66 82 30 163 6 250 182 133 84 170 2 77 157 210 245 91 117 225 4
Route #19: 13 95 214 6 101 112 196 239 119 237 3 205 218 29 166 70 229 4
Route #20: 105 41 131 54 115 2 150 52 104 19 230 3
Route #21: 46 187 216 199 222 128 203 6 241 247 113 69 3
Route #22: 228 176 161 219 49 93 1 242 198 25 5
Route #23: 123 141 53 2 68 11 98 122 5
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 70848.1913560606
Buses: 23
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 796400
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
