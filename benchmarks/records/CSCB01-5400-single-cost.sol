Route #1: 185 103 5 220 85 2
Route #2: 167 146 94 123 224 1 125 109 2
Route #3: 131 160 248 5 90 40 54 241 35 1 201 2
Route #4: 254 134 5 31 132 24 62 216 1 256 9 79 74 250 242 3 128 12 6
Route #5: 159 55 152 17 186 223 5 236 59 1 8 2
Route #6: 97 228 19 106 251 117 27 89 172 118 43 5 13 213 187 68 169 215 1 104 65 191 130 4 107 45 56 231 3
Route #7: 61 198 5 81 28 184 50 38 1 10 4 76 3 162 158 6
Route #8: 155 143 154 5 255 64 138 2
Route #9: 23 33 5 171 157 2
Route #10: 14 188 116 145 5 84 133 30 2
Route #11: 96 66 11 20 252 210 249 5 63 42 140 52 1 237 253 209 165 3
Route #12: 129 232 205 15 194 225 1 39 245 2
Route #13: 70 83 100 246 93 37 222 219 141 105 178 148 1 150 121 4 82 21 32 192 126 214 60 183 3 149 6
Route #14: 244 51 57 176 218 5 239 179 91 161 101 124 168 202 4 67 233 181 102 6
Route #15: 114 193 69 135 229 78 2
Route #16: 230 207 203 5 208 25 86 4 197 3
Route #17: 16 77 144 147 71 170 2
Route #18: 44 189 53 87 5 139 164 247 1 142 243 58 4 88 127 108 49 151 122 226 6
Route #19: 18 199 34 238 200 5 112 111 206 235 7 1 217 175 2
Route #20: 119 173 211 5 156 22 120 227 153 195 1 182 174 29 212 3
Route #21: 221 99 36 75 113 95 180 5 163 115 136 72 26 92 1 196 177 4 166 80 3 41 6
Route #22: 234 48 110 137 190 98 5 204 46 73 47 240 2
Types: ["C", "C", "C", "C", "C", "C", "C", "C", "A", "C", "C", "C", "C", "B", "A", "A", "A", "C", "A", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 65271.301268939395
Buses: 22
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 1978604
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
