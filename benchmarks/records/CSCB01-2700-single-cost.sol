Route #1: 11 20 48 252 137 5 77 144 147 193 71 170 2
Route #2: 131 99 176 218 203 5 91 161 86 58 177 4 126 192 32 21 82 165 3 181 102 6
Route #3: 155 143 154 5 236 31 63 216 1 39 245 2
Route #4: 221 14 211 5 220 135 204 2
Route #5: 110 210 5 28 115 50 241 1 201 2
Route #6: 44 96 34 66 200 238 5 157 2
Route #7: 70 136 92 1 217 175 2
Route #8: 189 53 87 5 46 30 2
Route #9: 159 103 5 184 72 26 42 1 256 74 242 197 3
Route #10: 114 16 73 47 171 240 2
Route #11: 198 5 22 195 1 10 4
Route #12: 17 186 223 249 190 98 5 187 139 213 90 215 1 9 237 60 183 3 149 6
Route #13: 254 18 5 69 64 2
Route #14: 33 5 227 120 153 59 1 8 2
Route #15: 246 100 167 146 94 38 1 104 65 191 196 4 107 76 3 128 12 6
Route #16: 230 61 5 229 78 85 2
Route #17: 145 113 95 180 5 84 133 138 255 2
Route #18: 244 51 57 207 134 5 169 68 247 40 54 225 1 150 243 4 151 122 226 49 108 127 88 6
Route #19: 219 141 105 1 208 4
Route #20: 93 37 222 123 1 179 4
Route #21: 129 205 15 194 224 178 148 1 130 239 4 45 79 56 250 3
Route #22: 83 232 140 7 1 125 109 2 214 253 209 231 3
Route #23: 119 173 55 118 43 5 163 164 35 52 1 182 174 29 212 3 67 233 41 6
Route #24: 97 23 234 27 89 172 185 5 156 112 13 235 1 25 4
Route #25: 228 19 106 251 117 199 152 5 168 124 101 202 4
Route #26: 188 116 75 36 160 248 5 81 24 62 132 206 111 1 142 121 4 166 80 3 162 158 6
Types: ["A", "A", "C", "C", "C", "A", "A", "C", "C", "A", "A", "C", "C", "A", "C", "A", "A", "C", "A", "A", "C", "C", "C", "A", "A", "C"]
Format_version: 1
Status: "feasible"
Cost: 73787.63008333334
Buses: 26
Objective: "cost"
Method: "tuned"
Seed: 2
Iterations: 1838809
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "A", "seats": 50, "fixed_cost": 2500.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "B", "seats": 60, "fixed_cost": 2800.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}, {"name": "C", "seats": 70, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
