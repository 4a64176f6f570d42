Route #1: 33 234 172 152 185 5 13 111 215 92 1 45 56 183 231 3
Route #2: 254 18 5 63 169 28 50 42 1 196 177 4 49 108 128 6
Route #3: 61 198 5 31 132 62 90 213 1 182 174 29 212 242 3
Route #4: 221 14 211 5 24 81 163 164 68 115 184 136 26 40 1 256 9 181 67 3 12 127 158 6
Route #5: 23 228 27 89 5 22 195 1 217 175 2
Route #6: 131 99 188 116 113 95 180 5 124 168 229 78 202 85 4 2
Route #7: 129 123 222 219 141 105 224 1 39 245 2 107 151 80 122 226 32 192 126 82 165 3 162 6
Route #8: 57 145 36 75 248 5 240 157 71 2
Route #9: 51 176 160 134 5 64 69 2
Route #10: 159 173 230 43 5 86 101 161 138 91 25 170 147 144 77 73 171 179 239 4 2
Route #11: 72 232 205 83 146 94 194 38 1 253 237 79 233 3 41 6
Route #12: 97 106 117 199 44 96 34 238 200 17 11 5 47 16 114 193 46 2
Route #13: 19 251 66 186 110 249 5 135 220 204 2
Route #14: 189 53 87 5 236 59 1 8 10 2 4
Route #15: 118 103 5 139 187 247 1 125 109 2
Route #16: 55 155 143 5 206 54 241 148 52 1 121 4 76 3
Route #17: 218 154 252 210 137 190 5 255 133 84 30 2
Route #18: 167 100 246 93 37 178 1 150 142 243 58 4 166 21 3
Route #19: 70 15 35 140 225 1 130 104 65 191 4 209 60 214 74 250 102 3 149 88 6
Route #20: 119 207 203 98 5 112 235 216 1 208 4 197 3
Route #21: 244 20 48 223 5 156 227 120 153 7 1 201 2
Types: ["C", "C", "C", "C", "A", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "C", "A", "B"]
Format_version: 1
Status: "feasible"
Cost: 63724.69927272727
Buses: 21
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 525295
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 5400.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
