Route #1: 141 195 1 8 245 2
Route #2: 198 5 71 170 25 91 125 142 2 4 197 3
Route #3: 93 37 123 224 148 52 1 10 4
Route #4: 159 173 211 43 5 78 229 168 124 85 2 4
Route #5: 97 23 33 234 172 152 5 220 135 161 2 4 162 6
Route #6: 110 210 5 84 138 133 101 202 2 177 4 214 253 209 231 3
Route #7: 11 20 48 252 137 5 227 120 153 59 1 256 79 56 74 250 3
Route #8: 219 222 105 178 1 208 4 158 6
Route #9: 228 19 106 251 117 27 89 5 144 114 77 193 147 157 2
Route #10: 17 186 223 249 190 98 5 129 232 205 15 194 225 1 45 3
Route #11: 131 99 176 218 134 5 112 215 1 104 239 191 196 4
Route #12: 18 103 5 132 24 62 90 206 111 1 150 121 4 80 166 3 128 6
Route #13: 83 241 54 1 126 192 32 21 82 165 3
Route #14: 230 61 5 31 236 13 235 1 130 4
Route #15: 145 113 95 180 5 81 139 213 63 1 39 2
Route #16: 254 244 5 72 70 140 1 9 237 60 183 3 149 88 6
Route #17: 51 57 207 5 46 255 30 204 2
Route #18: 119 55 118 5 156 22 7 1 217 175 2
Route #19: 188 116 75 36 160 248 5 115 184 136 26 40 42 92 1 182 174 29 212 242 3 102 181 12 6
Route #20: 199 44 96 34 66 200 238 185 5 171 16 73 47 179 240 65 2 4 226 122 151 49 108 127 6
Route #21: 246 100 167 146 94 38 1 109 2
Route #22: 221 14 203 5 163 187 164 247 68 169 216 1 86 243 58 4 107 76 3 67 233 41 6
Route #23: 189 53 87 5 28 50 35 1 201 2
Route #24: 155 143 154 5 69 64 2
Types: ["A", "A", "A", "A", "C", "C", "A", "A", "B", "C", "A", "C", "A", "A", "A", "C", "C", "A", "C", "B", "C", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 68260.53886363636
Buses: 24
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 589021
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
