Route #1: 131 54 115 250 133 2 150 75 209 44 3 162 206 184 4
Route #2: 46 187 57 222 128 30 12 6 253 139 168 53 2 43 52 104 19 230 3 224 50 227 15 114 4
Route #3: 188 17 96 154 6 102 132 192 254 146 3
Route #4: 216 199 24 33 159 66 82 6 137 208 247 113 3
Route #5: 197 65 155 243 163 238 6 170 90 2 9 149 32 3 148 61 246 4
Route #6: 228 186 219 55 236 1 198 25 174 211 71 5
Route #7: 86 183 156 126 1 18 56 59 232 5
Route #8: 252 195 31 36 1 16 180 185 2 160 67 110 255 171 3 39 62 10 34 235 244 4
Route #9: 169 63 99 1 118 92 5
Route #10: 144 177 200 1 242 21 134 127 81 5
Route #11: 217 108 201 116 212 147 1 83 124 248 11 251 130 5
Route #12: 60 87 191 178 106 6 241 100 112 196 22 69 3 158 14 4
Route #13: 234 140 1 26 175 249 125 172 88 179 226 5
Route #14: 173 72 109 151 203 6 182 84 129 123 141 2 64 27 223 37 3
Route #15: 42 74 189 193 45 1 20 152 103 194 38 80 35 207 5 204 4
Route #16: 78 136 181 94 164 143 2 233 3 220 23 4
Route #17: 40 214 6 120 142 47 3
Route #18: 176 161 145 49 93 7 1 105 41 97 256 73 121 2 77 157 210 245 91 117 225 4
Route #19: 190 221 8 76 135 213 89 138 85 2 68 98 28 122 5
Route #20: 58 202 13 95 231 107 51 165 6 101 167 240 79 239 119 237 3
Route #21: 215 111 153 48 3 205 218 29 166 70 229 4
Types: ["C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 64780.22859090909
Buses: 21
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 2207189
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
