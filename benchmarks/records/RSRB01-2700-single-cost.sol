Route #1: 228 169 108 1 80 207 211 71 5
Route #2: 216 199 222 128 30 6 253 168 2 215 19 230 3 166 70 229 4
Route #3: 186 219 42 156 189 236 1 180 129 121 141 2 9 149 75 32 255 3 162 206 184 4
Route #4: 195 234 36 1 248 124 56 232 5
Route #5: 40 17 202 13 96 154 6 250 182 133 84 170 53 2 210 157 235 4
Route #6: 201 212 147 140 1 83 18 81 5
Route #7: 217 177 200 1 172 88 179 103 251 5
Route #8: 187 57 243 238 6 112 192 240 167 247 37 3 227 77 4
Route #9: 46 65 155 163 12 6 101 100 47 102 3 158 4
Route #10: 188 214 6 153 111 119 113 104 3 218 29 15 114 4
Route #11: 58 60 87 178 106 6 241 254 48 79 69 146 3 39 62 225 4
Route #12: 173 197 72 109 151 203 6 139 143 181 2 68 11 98 122 5
Route #13: 86 252 63 99 7 1 35 38 92 194 5
Route #14: 76 8 221 190 78 136 123 2 59 174 28 5
Route #15: 24 33 159 66 82 6 196 22 239 237 3 224 4
Route #16: 191 95 231 107 51 165 6 142 120 137 208 132 3 245 91 117 10 34 4
Route #17: 49 93 55 193 45 1 242 198 25 130 5 204 244 4
Route #18: 144 126 1 16 105 41 164 94 90 2 64 52 223 209 3 220 14 4
Route #19: 176 161 145 183 74 1 26 152 20 21 134 127 5
Route #20: 97 256 73 2 233 171 3 148 61 246 50 4
Route #21: 131 54 115 2 43 150 110 3 205 23 4
Route #22: 116 31 1 125 249 175 118 226 5
Route #23: 138 89 213 135 85 185 2 160 27 67 44 3
Types: ["C", "A", "C", "C", "C", "A", "A", "C", "C", "C", "C", "B", "A", "A", "C", "C", "B", "C", "B", "B", "C", "A", "C"]
Format_version: 1
Status: "feasible"
Cost: 67219.5199469697
Buses: 23
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 649576
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
