Route #1: 49 55 189 193 45 1 248 124 56 5
Route #2: 86 252 169 200 1 83 18 81 5
Route #3: 217 144 63 99 1 16 105 41 164 94 90 2 9 149 75 223 209 3 148 61 246 50 114 4
Route #4: 116 212 147 140 7 1 125 249 175 118 226 5
Route #5: 188 197 72 109 151 6 112 192 79 69 3 227 77 229 4
Route #6: 173 96 214 154 6 35 38 92 194 5
Route #7: 250 182 133 84 170 53 2 160 27 52 67 32 255 3 158 14 4
Route #8: 58 60 87 13 203 6 196 22 239 237 3 39 62 10 225 4
Route #9: 216 199 128 30 12 6 241 247 254 167 240 48 146 37 3 218 15 4
Route #10: 228 42 183 156 126 1 242 198 25 130 5
Route #11: 195 31 36 1 80 207 211 71 5
Route #12: 131 54 115 2 43 150 110 3 220 206 184 4
Route #13: 201 234 1 180 185 2 68 11 98 122 5
Route #14: 40 202 17 6 139 181 143 141 2 64 104 44 3
Route #15: 97 256 73 2 233 171 3 205 4
Route #16: 108 177 1 26 152 20 21 134 127 5
Route #17: 187 57 222 238 6 153 111 119 113 3 245 91 117 34 4
Route #18: 186 219 74 236 1 76 8 221 190 78 136 123 2 210 157 235 4
Route #19: 46 65 155 243 163 6 142 120 137 208 132 3 162 23 4
Route #20: 191 95 178 106 231 107 51 165 6 101 100 47 102 3 29 166 70 4
Route #21: 138 89 213 135 85 129 121 2 59 232 174 28 5
Route #22: 176 161 145 93 1 172 88 179 103 251 5 204 244 4
Route #23: 24 33 159 66 82 6 253 168 2 215 19 230 3 224 4
Types: ["B", "A", "C", "A", "C", "A", "C", "C", "C", "B", "C", "C", "C", "C", "B", "B", "C", "A", "C", "C", "B", "A", "A"]
Format_version: 1
Status: "feasible"
Cost: 67046.65960984849
Buses: 23
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 10195797
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
