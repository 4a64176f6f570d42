Route #1: 110 210 5 28 115 136 50 42 92 1 182 174 29 212 242 3 67 233 41 6
Route #2: 228 19 106 251 117 27 89 152 185 5 69 64 2
Route #3: 188 116 113 95 180 43 5 78 229 168 124 85 2 177 4 197 3
Route #4: 119 55 61 5 112 215 1 256 56 183 74 3
Route #5: 97 23 33 234 5 31 132 24 62 206 1 125 109 2
Route #6: 118 103 5 129 232 205 15 194 225 1 9 60 165 3
Route #7: 189 53 87 5 163 187 164 247 68 169 216 1 142 243 58 4 151 122 226 49 108 127 88 6
Route #8: 96 34 238 17 186 154 223 5 46 255 30 204 2
Route #9: 230 207 134 5 81 139 213 63 1 8 245 2
Route #10: 219 141 1 208 4
Route #11: 11 143 20 48 252 249 5 171 16 73 47 179 240 65 2 4 45 79 250 3 149 6
Route #12: 221 14 218 203 5 84 138 133 101 202 2 4 107 76 3 162 158 6
Route #13: 198 5 227 120 153 59 1 10 4
Route #14: 93 123 224 178 148 52 1 217 175 2
Route #15: 131 99 160 5 184 26 35 140 1 201 2
Route #16: 246 100 167 146 94 38 1 150 121 4 80 166 3 128 12 6
Route #17: 159 173 211 5 236 90 111 13 235 1 104 239 191 196 4
Route #18: 36 145 75 5 156 22 7 1 126 192 32 21 82 231 3
Route #19: 83 241 54 1 39 2
Route #20: 244 51 57 176 248 5 144 114 77 193 147 157 2
Route #21: 172 199 44 66 200 5 71 170 25 91 86 2 4
Route #22: 37 222 105 195 1 130 4
Route #23: 254 18 5 220 135 161 2 4
Route #24: 155 137 190 98 5 72 70 40 1 237 253 214 209 3 181 102 6
Types: ["C", "C", "A", "A", "C", "C", "C", "C", "A", "A", "B", "C", "A", "A", "C", "C", "A", "A", "A", "B", "A", "A", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 68253.27432575758
Buses: 24
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 1849277
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
