Route #1: 217 108 201 116 212 147 1 83 124 248 211 226 5
Route #2: 86 234 140 1 18 56 59 232 251 5
Route #3: 188 17 109 151 6 149 150 111 153 48 3 162 206 184 4
Route #4: 197 96 214 231 51 6 253 139 115 256 170 2 9 110 3 224 50 227 15 114 4
Route #5: 169 63 1 26 175 249 125 172 88 179 194 130 5
Route #6: 228 186 219 55 236 1 25 134 127 81 5
Route #7: 173 65 155 243 163 238 6 120 142 47 3 205 218 29 166 70 229 4
Route #8: 105 41 164 54 131 2 64 104 44 3
Route #9: 60 87 191 178 106 107 165 6 137 101 240 79 239 119 146 3 39 62 10 34 235 244 4
Route #10: 72 203 6 102 132 192 167 254 3 148 61 246 4
Route #11: 40 58 202 13 95 154 6 208 100 112 196 22 3
Route #12: 46 187 57 222 128 30 12 6 241 247 113 69 237 3
Route #13: 216 199 24 33 159 66 82 6 84 90 2 233 255 171 3
Route #14: 42 183 156 126 1 21 20 152 103 38 80 35 207 5 204 4
Route #15: 176 161 145 49 93 7 1 16 180 141 53 2 43 52 32 223 3 220 23 4
Route #16: 78 185 181 94 73 123 2 160 27 67 75 37 209 3 158 14 4
Route #17: 190 221 8 76 135 213 89 138 85 2 68 98 28 122 5
Route #18: 144 177 200 1 242 174 11 92 71 5
Route #19: 136 129 121 133 250 182 168 2 215 19 230 3
Route #20: 252 195 31 36 193 1 143 97 2 77 157 210 245 91 117 225 4
Route #21: 74 189 99 45 1 198 118 5
Types: ["C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C"]
Format_version: 1
Status: "feasible"
Cost: 64791.69179166667
Buses: 21
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 718890
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
