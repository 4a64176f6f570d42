Route #1: 217 169 63 189 236 1 83 56 59 232 174 98 5
Route #2: 201 234 36 1 38 80 35 207 71 251 5
Route #3: 216 199 222 128 30 6 101 100 241 254 247 209 3 70 166 227 229 4
Route #4: 49 93 55 126 1 242 198 25 134 21 5
Route #5: 97 256 73 2 215 19 230 3 10 34 77 244 4
Route #6: 180 190 121 2 43 110 255 3 162 184 4
Route #7: 24 33 159 66 82 6 253 139 168 2 210 157 235 4
Route #8: 188 72 109 151 6 150 119 113 237 3
Route #9: 8 76 221 85 129 90 2 233 171 3
Route #10: 186 219 42 74 7 1 26 152 20 127 122 5
Route #11: 173 197 214 154 6 111 153 79 48 3 148 61 246 50 4
Route #12: 176 161 145 183 156 1 92 194 103 81 5
Route #13: 86 144 200 193 45 1 125 249 175 118 226 130 5
Route #14: 46 65 155 163 12 6 196 22 239 3 158 206 4
Route #15: 78 136 181 94 123 53 2 160 67 223 37 44 3 205 4
Route #16: 191 95 178 106 231 107 51 165 6 250 182 133 84 170 2
Route #17: 116 212 147 140 99 1 172 88 179 211 5 204 4
Route #18: 58 60 87 13 203 6 142 47 102 3 218 29 15 114 4
Route #19: 195 31 1 16 105 41 164 143 141 2 68 11 28 5
Route #20: 228 252 108 177 1 124 248 18 5
Route #21: 138 89 213 135 185 2 64 27 52 104 3
Route #22: 131 54 115 2 9 149 75 32 3 245 91 117 39 62 4
Route #23: 187 57 243 238 6 120 137 208 132 69 3 220 14 225 4
Route #24: 40 202 17 96 6 112 192 167 240 146 3 224 23 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 73948.75702272728
Buses: 24
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 2595328
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
