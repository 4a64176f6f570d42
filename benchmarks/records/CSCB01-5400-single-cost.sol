Route #1: 173 244 207 5 86 91 208 142 4 197 3
Route #2: 33 134 5 171 240 193 46 2
Route #3: 176 145 116 43 5 170 71 77 16 73 47 2
Route #4: 23 96 238 155 5 31 24 81 139 92 7 1 201 2
Route #5: 129 205 232 15 194 140 1 182 174 29 212 242 3 41 6
Route #6: 97 228 19 106 117 199 200 5 90 213 163 187 247 40 1 196 177 4 166 231 3 128 12 88 6
Route #7: 198 5 204 84 133 138 255 147 2
Route #8: 160 110 137 190 98 5 112 164 35 52 1 150 121 4 45 79 56 183 250 3
Route #9: 51 131 188 248 5 62 132 206 111 235 1 243 58 4 67 233 181 102 6
Route #10: 55 118 61 48 252 249 5 13 215 216 42 54 225 1 8 2
Route #11: 152 53 87 5 156 22 120 227 153 195 1 253 214 74 3 149 127 6
Route #12: 114 144 157 2
Route #13: 167 146 94 123 148 1 125 109 2
Route #14: 72 136 1 175 217 2
Route #15: 254 18 5 169 68 28 115 184 241 1 10 4 162 6
Route #16: 234 172 251 44 34 66 143 20 189 210 5 64 69 2
Route #17: 159 103 5 78 229 135 30 2
Route #18: 230 27 89 5 239 179 25 161 101 124 168 202 4 107 165 209 60 3
Route #19: 221 99 36 75 113 95 180 5 63 26 50 38 1 256 9 237 126 192 32 80 21 82 3
Route #20: 185 17 11 186 154 223 5 220 85 2
Route #21: 119 57 14 218 211 203 5 236 59 1 104 65 191 130 4 76 3
Route #22: 70 83 100 246 93 37 222 219 141 105 224 178 1 39 245 2 158 226 122 151 49 108 6
Types: ["A", "A", "C", "C", "C", "C", "A", "C", "C", "C", "C", "A", "C", "A", "C", "C", "C", "B", "C", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 65304.41961742424
Buses: 22
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 552000
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
