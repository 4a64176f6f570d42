Route #1: 217 195 201 116 212 147 1 18 56 59 232 5
Route #2: 228 186 219 42 183 189 1 16 105 41 181 94 168 2 9 149 75 32 255 3 220 14 62 10 235 4
Route #3: 58 202 87 13 107 51 165 6 120 142 47 3 205 50 218 29 166 70 229 4
Route #4: 176 161 145 49 93 7 1 26 175 249 125 172 88 179 194 130 5
Route #5: 200 234 140 1 198 118 5
Route #6: 123 121 133 250 182 84 2 64 52 104 19 3 224 227 15 114 4
Route #7: 185 135 213 89 138 129 2 68 98 28 122 5
Route #8: 86 74 156 126 1 83 124 248 211 226 5 204 244 4
Route #9: 55 236 193 45 1 215 111 153 22 79 3 206 184 4
Route #10: 214 231 6 137 102 132 146 113 3
Route #11: 46 65 155 243 163 238 6 115 54 131 73 164 2 77 157 210 245 91 117 225 4
Route #12: 190 180 221 76 8 85 2 43 67 223 37 230 3 162 23 4
Route #13: 40 60 191 95 178 106 6 100 112 196 192 240 167 247 3 158 39 34 4
Route #14: 197 72 109 151 203 6 101 48 3
Route #15: 169 63 99 1 174 11 80 5
Route #16: 78 136 97 256 53 2 233 171 3
Route #17: 108 31 1 25 134 127 81 5
Route #18: 173 187 216 222 128 30 12 6 170 90 2 150 209 44 3
Route #19: 188 17 96 154 6 253 139 143 141 2 160 27 110 3 148 61 246 4
Route #20: 252 144 177 36 1 242 21 20 152 103 92 38 35 207 71 251 5
Route #21: 57 199 24 33 159 66 82 6 208 241 254 239 119 69 237 3
Types: ["C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 64794.01332954545
Buses: 21
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 658442
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
