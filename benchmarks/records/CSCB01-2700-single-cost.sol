Route #1: 244 103 5 132 81 24 62 90 206 1 104 65 196 4 9 60 165 3
Route #2: 172 34 66 200 238 185 5 227 120 153 59 1 8 2
Route #3: 70 232 241 54 140 225 1 150 121 4 151 122 226 49 108 127 88 6
Route #4: 219 141 105 1 208 4 126 192 32 21 82 231 3
Route #5: 51 57 5 156 112 13 235 1 25 4
Route #6: 36 145 75 248 211 43 5 213 139 68 169 215 1 39 245 2
Route #7: 221 14 176 218 134 5 64 69 2 80 166 3 128 12 6
Route #8: 33 234 5 240 171 47 73 16 175 2
Route #9: 110 210 5 46 30 2
Route #10: 254 5 115 184 26 35 1 201 2
Route #11: 246 100 167 146 94 38 1 237 253 214 209 3 102 181 6
Route #12: 131 99 160 5 135 220 2
Route #13: 159 173 18 118 5 78 229 85 2
Route #14: 17 186 223 249 190 98 5 236 31 63 216 1 256 74 197 3 67 233 41 6
Route #15: 83 205 15 194 224 178 148 52 1 142 243 4 56 79 45 183 250 242 3 149 6
Route #16: 93 37 222 123 1 179 4
Route #17: 230 61 5 114 144 157 2
Route #18: 198 5 91 161 86 58 177 4
Route #19: 97 23 228 27 89 5 22 195 1 130 239 191 4
Route #20: 188 116 113 95 180 203 5 187 164 163 111 7 1 217 2
Route #21: 19 106 251 117 199 44 96 152 5 77 147 193 71 170 125 2
Route #22: 129 40 42 92 1 109 2
Route #23: 11 20 48 252 137 5 255 138 133 84 204 2
Route #24: 189 53 87 5 136 28 247 1 10 4 107 76 3
Route #25: 155 143 154 5 72 50 1 182 174 29 212 3 162 158 6
Route #26: 119 55 207 5 168 124 101 202 4
Types: ["C", "A", "C", "A", "A", "C", "C", "A", "C", "C", "C", "C", "A", "C", "C", "A", "A", "A", "A", "A", "A", "C", "A", "C", "C", "A"]
Format_version: 1
Status: "feasible"
Cost: 73816.24915530303
Buses: 26
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 628075
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
