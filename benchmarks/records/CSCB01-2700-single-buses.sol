Route #1: 129 232 205 15 194 1 237 253 183 250 242 3
Route #2: 159 18 118 198 134 43 5 227 120 153 7 1 214 209 126 82 165 3 67 233 41 6
Route #3: 143 252 210 249 5 71 175 217 2
Route #4: 221 176 211 5 156 22 59 1 10 4
Route #5: 155 20 190 5 91 161 121 4
Route #6: 48 189 110 137 5 208 179 239 4
Route #7: 70 50 54 225 1 104 65 191 130 4 107 76 3 12 181 102 6
Route #8: 37 219 222 123 224 148 1 25 4 166 3 149 6
Route #9: 72 136 26 40 42 140 1 192 32 80 21 3
Route #10: 228 19 106 251 27 89 152 185 5 163 187 164 247 169 216 1 45 56 231 3
Route #11: 254 5 112 215 1 9 79 74 3 128 88 6
Route #12: 117 199 44 96 34 66 238 200 5 168 124 101 202 58 4 226 122 151 49 108 127 6
Route #13: 167 146 94 38 178 1 196 4
Route #14: 131 99 207 5 46 170 125 2 177 4 162 158 6
Route #15: 17 11 186 154 223 5 81 24 62 90 1 60 3
Route #16: 244 51 57 14 218 5 63 213 139 68 92 1 8 2
Route #17: 119 173 55 5 64 2
Route #18: 145 75 113 95 180 5 255 138 69 133 84 204 2
Route #19: 103 5 132 31 236 206 111 13 235 1 150 142 86 243 4
Route #20: 53 87 5 220 2
Route #21: 141 105 195 1 256 212 197 3
Route #22: 184 115 28 241 1 182 174 29 3
Route #23: 97 23 33 234 172 5 171 16 73 47 240 2
Route #24: 83 35 1 109 2
Route #25: 114 77 144 193 147 157 2
Route #26: 246 93 100 52 1 201 2
Route #27: 188 116 36 160 248 203 98 5 135 30 39 2
Route #28: 230 61 5 78 229 85 245 2
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 86246.42517424242
Buses: 28
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 567865
Workers: 2
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "single", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
