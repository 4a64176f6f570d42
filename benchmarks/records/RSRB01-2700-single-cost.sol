Route #1: 86 169 144 1 80 207 211 71 5
Route #2: 97 256 73 181 53 2 160 27 67 44 3 148 61 246 50 114 4
Route #3: 54 131 2 59 232 174 98 122 5
Route #4: 49 93 55 99 1 125 249 175 118 226 5 204 244 4
Route #5: 228 108 45 1 248 124 56 5
Route #6: 40 202 17 109 6 112 101 47 102 3 218 29 15 4
Route #7: 46 65 155 243 163 6 153 111 119 113 104 3 224 23 4
Route #8: 252 156 126 1 242 198 25 130 5
Route #9: 191 95 178 106 231 107 51 165 6 139 115 143 141 2 9 149 75 32 255 3 245 91 117 34 4
Route #10: 116 212 147 140 7 1 172 88 179 103 251 5
Route #11: 217 177 200 1 76 8 221 190 78 136 123 2 210 157 235 4
Route #12: 250 182 133 84 170 2 43 150 110 3 205 4
Route #13: 173 197 72 151 203 6 35 38 92 194 5
Route #14: 24 33 159 66 82 6 253 168 2 215 19 230 3 220 206 184 4
Route #15: 58 60 87 13 96 154 6 196 22 239 237 3 162 4
Route #16: 176 161 145 183 74 189 236 1 26 152 20 21 134 127 5
Route #17: 216 199 128 30 12 6 142 120 137 208 132 3 39 62 10 225 4
Route #18: 201 234 63 1 180 185 2 68 11 28 5
Route #19: 138 89 213 135 85 129 121 2 233 171 3 227 77 4
Route #20: 195 31 36 193 1 16 105 41 164 94 90 2 64 52 37 209 3
Route #21: 188 214 6 192 254 241 247 146 223 3 166 70 229 4
Route #22: 186 219 42 1 83 18 81 5
Route #23: 187 57 222 238 6 100 167 240 79 48 69 3 158 14 4
Types: ["C", "C", "B", "A", "B", "C", "C", "B", "C", "A", "A", "C", "A", "A", "C", "B", "C", "C", "B", "C", "C", "A", "C"]
Format_version: 1
Status: "feasible"
Cost: 67053.83621969697
Buses: 23
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 2056255
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
