Route #1: 131 99 14 218 211 43 5 227 120 22 59 1 142 121 4 166 3 149 6
Route #2: 103 5 156 112 235 7 1 182 174 29 231 3 181 102 88 6
Route #3: 89 199 44 96 34 66 200 238 185 5 13 111 215 1 45 56 183 3 128 12 6
Route #4: 219 222 105 195 1 201 2
Route #5: 97 23 33 234 172 5 64 2
Route #6: 167 246 224 1 150 243 58 4
Route #7: 254 5 220 2
Route #8: 70 72 194 1 256 212 242 197 3
Route #9: 143 252 210 249 5 71 193 147 217 2
Route #10: 119 173 55 5 78 229 168 124 85 2 4
Route #11: 53 87 5 135 30 161 101 202 2 4
Route #12: 159 18 118 198 134 5 170 46 25 91 86 2 4 226 122 151 49 108 127 6
Route #13: 129 146 94 38 148 1 109 2
Route #14: 100 93 37 123 178 52 1 125 39 245 2
Route #15: 83 205 15 232 35 140 1 10 4 126 192 32 21 82 165 3
Route #16: 141 153 1 208 4 80 107 76 3
Route #17: 17 11 186 154 223 5 84 133 69 138 255 204 2
Route #18: 48 189 110 137 5 16 114 77 144 157 175 2
Route #19: 244 51 57 248 5 240 171 179 47 73 65 2 177 4 162 158 6
Route #20: 145 75 113 95 180 5 132 81 24 62 1 9 79 74 3 67 233 41 6
Route #21: 221 176 203 98 5 163 187 164 247 169 216 1 196 4
Route #22: 230 61 207 5 63 213 139 68 42 92 1 237 253 214 209 3
Route #23: 228 19 106 251 117 27 152 5 50 241 54 1 60 250 3
Route #24: 188 116 36 160 5 28 115 184 136 26 40 225 1 8 2
Route #25: 155 20 190 5 236 31 90 206 1 104 239 191 130 4
Types: ["bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus", "bus"]
Format_version: 1
Status: "feasible"
Cost: 77172.16002272727
Buses: 25
Objective: "buses"
Method: "tuned"
Seed: 0
Iterations: 480233
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 66, "fixed_cost": 3000.0, "cost_per_distance": 1.0, "depot": "900000", "count": null}], "distance_unit": "mi", "speed": 20.0}
