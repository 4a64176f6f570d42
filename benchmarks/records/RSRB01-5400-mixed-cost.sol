Route #1: 105 41 115 54 131 73 2 9 149 32 255 3 39 62 10 34 235 244 4
Route #2: 190 221 8 76 180 129 2 68 98 28 122 5
Route #3: 188 17 151 203 6 102 132 241 113 237 3 205 218 29 166 70 229 4
Route #4: 169 99 1 16 164 181 94 168 2 160 27 171 209 3
Route #5: 78 136 256 97 53 2 64 52 44 3
Route #6: 57 199 24 33 159 66 82 6 101 22 79 3 158 23 4
Route #7: 135 213 89 138 85 185 2 43 67 104 19 3 148 61 246 4
Route #8: 228 186 219 55 236 1 118 92 5
Route #9: 46 65 155 243 163 12 6 250 182 133 84 121 123 2 77 157 210 245 91 117 225 4
Route #10: 187 216 222 128 30 238 6 120 142 47 3
Route #11: 58 60 87 191 178 106 6 112 196 192 240 167 254 247 146 3
Route #12: 42 183 74 156 126 1 242 21 134 127 81 5
Route #13: 202 13 95 231 107 51 165 6 137 208 100 48 3 162 206 184 4
Route #14: 86 252 63 189 193 45 1 18 56 59 232 5
Route #15: 173 197 96 214 154 6 253 139 143 141 2 150 75 110 223 37 3 220 14 4
Route #16: 144 195 201 116 212 147 1 83 124 248 11 251 130 5
Route #17: 108 177 200 1 20 152 103 194 38 80 35 207 5
Route #18: 40 72 109 6 170 90 2 233 230 3
Route #19: 31 140 1 26 175 249 125 172 88 179 226 5
Route #20: 217 234 36 1 198 25 174 71 211 5 204 4
Route #21: 176 161 145 49 93 7 1 215 153 111 239 119 69 3 224 50 227 15 114 4
Types: ["C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 64771.464772727275
Buses: 21
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 1146830
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
