Route #1: 8 7 6 2 10 15 11 3 14 4
Route #2: 12 5 2 9 3 13 16 4
Types: ["Large", "Small"]
Format_version: 1
Status: "feasible"
Cost: 576.2018567225693
Buses: 2
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 500
Workers: 1
Version: "0.1.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "Large", "seats": 60, "fixed_cost": 300.0, "cost_per_distance": 1.2, "depot": "WEST", "count": 2}, {"name": "Small", "seats": 30, "fixed_cost": 220.0, "cost_per_distance": 0.8, "depot": "EAST", "count": 3}], "distance_unit": "km", "speed": 25.0, "detour": 1.3}
