Route #1: 24 33 159 66 82 6 131 54 115 73 2
Route #2: 197 96 214 154 6 111 153 79 48 3 205 206 184 4
Route #3: 187 57 243 163 238 6 253 139 168 2 160 27 52 171 209 3
Route #4: 228 252 108 177 193 1 242 198 25 134 21 5
Route #5: 191 95 178 106 231 107 51 165 6 101 112 100 254 247 69 3 158 23 4
Route #6: 86 183 156 126 1 207 35 80 38 194 251 5
Route #7: 46 65 155 12 6 196 22 239 3 245 91 117 39 225 4
Route #8: 8 76 221 85 121 90 2 233 230 3 162 4
Route #9: 116 212 147 140 1 180 190 129 2 68 11 98 28 5
Route #10: 215 119 113 237 3 218 29 15 114 4
Route #11: 40 58 202 17 6 241 192 167 240 3 62 10 34 77 4
Route #12: 186 219 55 1 83 56 59 232 174 5
Route #13: 138 89 213 135 185 2 150 75 223 37 44 3 148 61 246 50 4
Route #14: 60 87 13 151 203 6 142 47 102 3 224 4
Route #15: 216 199 222 128 30 6 120 137 208 132 146 3 70 166 227 229 4
Route #16: 97 256 2 9 149 32 3 220 14 4
Route #17: 78 136 181 94 123 53 2 43 110 255 3
Route #18: 201 234 36 1 103 92 71 81 5 204 244 4
Route #19: 49 93 236 99 7 1 16 105 41 164 143 141 2 64 67 104 19 3
Route #20: 217 169 63 1 172 88 179 211 5
Route #21: 144 200 45 1 125 249 175 118 226 130 5
Route #22: 176 161 145 42 74 189 1 124 248 18 5
Route #23: 195 31 1 26 152 20 127 122 5
Route #24: 188 173 72 109 6 250 182 133 84 170 2 210 157 235 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 73985.57029545454
Buses: 24
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 757653
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
