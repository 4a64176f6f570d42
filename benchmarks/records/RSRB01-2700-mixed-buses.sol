Route #1: 173 197 214 154 6 132 247 113 119 237 3 158 206 4
Route #2: 49 93 55 126 1 16 105 41 164 143 141 2 233 255 3 245 91 117 34 4
Route #3: 40 202 17 96 6 142 208 241 69 3 227 77 235 4
Route #4: 97 256 73 2 68 11 98 28 5
Route #5: 116 212 147 140 193 99 1 26 152 20 127 122 5 204 229 15 114 4
Route #6: 186 219 42 183 156 1 103 92 194 81 5
Route #7: 188 72 109 151 6 112 192 167 240 146 3 220 14 225 4
Route #8: 86 144 200 45 1 125 249 175 118 226 130 5
Route #9: 216 199 222 128 30 6 196 22 239 104 3 162 184 4
Route #10: 176 161 145 74 236 7 1 172 88 179 211 5
Route #11: 46 65 155 163 12 6 111 153 79 48 3 39 62 10 4
Route #12: 24 33 159 66 82 6 253 139 168 2 215 19 230 3 148 61 246 50 4
Route #13: 228 252 108 177 1 83 56 59 232 174 5
Route #14: 180 190 121 2 160 67 110 37 3
Route #15: 138 89 213 135 185 2 210 157 244 4
Route #16: 187 57 243 238 6 250 182 133 84 170 2 70 166 29 218 4
Route #17: 217 169 63 189 1 242 198 25 134 21 5
Route #18: 195 31 36 1 124 248 18 5
Route #19: 78 136 181 94 123 53 2 9 149 75 209 3
Route #20: 201 234 1 207 35 80 38 71 251 5
Route #21: 131 54 115 2 43 150 32 3
Route #22: 58 60 87 13 203 6 120 137 47 102 171 3 205 23 4
Route #23: 76 8 221 85 129 90 2 64 27 52 223 3 224 4
Route #24: 191 95 178 106 231 107 51 165 6 101 100 254 44 3
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 73941.98092424242
Buses: 24
Objective: "buses"
Method: "tuned"
Seed: 1
Iterations: 3116817
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
