Route #1: 230 118 61 134 43 5 171 16 73 47 240 2
Route #2: 119 173 55 5 135 84 30 2
Route #3: 159 18 198 5 220 2
Route #4: 221 14 218 5 91 161 121 4
Route #5: 246 167 146 94 38 1 256 212 197 3
Route #6: 143 252 210 249 5 132 81 24 62 1 60 165 3
Route #7: 254 5 208 179 239 4
Route #8: 53 87 5 156 22 1 25 86 4 107 76 3 181 102 88 6
Route #9: 184 115 28 241 1 8 2
Route #10: 72 136 26 40 42 1 130 104 65 191 4
Route #11: 155 20 190 5 78 229 85 245 2
Route #12: 48 189 110 137 5 236 31 90 206 111 13 235 1 109 2
Route #13: 70 50 54 225 1 150 142 243 58 4
Route #14: 219 141 59 1 209 126 21 82 3
Route #15: 117 199 44 96 34 66 200 238 185 5 168 124 101 202 4 151 122 226 49 108 127 6
Route #16: 100 93 123 178 148 52 1 10 4
Route #17: 103 5 64 2
Route #18: 97 23 33 234 172 5 63 213 139 68 92 1 192 32 80 3 128 12 6
Route #19: 244 51 57 176 211 5 71 46 125 2
Route #20: 145 75 113 95 180 5 163 187 164 247 169 216 1 237 253 214 183 250 3 233 67 41 6
Route #21: 17 11 186 154 223 5 227 120 153 7 1 9 79 74 3
Route #22: 129 205 15 194 224 1 45 56 231 3 149 6
Route #23: 114 77 144 147 175 217 2
Route #24: 228 19 106 251 27 89 152 5 112 215 1 182 174 29 242 3 162 158 6
Route #25: 188 116 36 160 248 203 98 5 170 193 157 2
Route #26: 131 99 207 5 255 138 69 133 204 39 2
Route #27: 83 232 35 140 1 196 4 166 3
Route #28: 37 222 105 195 1 201 2 177 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 86242.53331060606
Buses: 28
Objective: "buses"
Method: "tuned"
Seed: 2
Iterations: 2396446
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
