Route #1: 216 199 222 128 30 6 101 100 47 102 3 224 206 4
Route #2: 46 173 72 109 151 203 6 112 192 167 79 37 3 29 166 70 4
Route #3: 24 33 159 66 82 6 35 92 179 103 5
Route #4: 197 65 155 243 163 12 6 153 111 119 113 104 3 218 15 114 4
Route #5: 250 182 133 84 170 53 2 59 232 174 28 5
Route #6: 201 212 147 45 1 172 88 81 5
Route #7: 217 108 140 1 242 198 25 130 5
Route #8: 131 54 2 68 11 98 122 5
Route #9: 49 55 126 1 207 80 38 194 5
Route #10: 58 60 87 13 96 154 6 139 115 143 141 2 64 67 32 3 162 4
Route #11: 188 17 6 196 22 239 237 3 227 77 229 4
Route #12: 40 202 214 6 142 120 137 208 132 3 158 184 4
Route #13: 191 95 178 106 231 107 51 165 6 241 247 254 240 48 69 146 3 245 91 117 34 4
Route #14: 176 161 219 93 1 125 249 175 118 226 5
Route #15: 86 183 156 99 1 26 152 20 21 134 127 251 5 204 4
Route #16: 186 145 42 74 1 83 56 18 5
Route #17: 187 57 238 6 253 168 2 215 19 230 3 23 4
Route #18: 228 252 177 36 7 1 124 248 211 71 5
Route #19: 97 256 73 181 2 43 150 110 3 220 14 4
Route #20: 195 234 63 189 236 1 180 185 2 160 27 52 223 209 3 148 61 246 50 4
Route #21: 169 144 200 1 16 105 41 164 94 90 2 9 149 75 44 3 39 62 10 225 4
Route #22: 116 31 193 1 76 8 221 190 78 136 123 2 210 157 235 244 4
Route #23: 138 89 213 135 85 129 121 2 233 255 171 3 205 4
Types: ["C", "C", "A", "C", "C", "B", "B", "B", "B", "C", "C", "C", "C", "A", "B", "A", "A", "B", "C", "C", "C", "A", "B"]
Format_version: 1
Status: "feasible"
Cost: 67157.56556439394
Buses: 23
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 618102
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
