Route #1: 5 9 6 10 7 8 2 11 17 13 16 12 18 3 19 14 15 4
Route #2: 2 6 9 5 3 10 7 8 4 11 17 13 16 12 18 19 15 14
Types: ["Small", "Small"]
Format_version: 2
Status: "feasible"
Cost: 273.57946009498596
Buses: 1
Objective: "cost"
Method: "tuned"
Seed: 0
Iterations: 300
Workers: 1
Version: "0.2.0"
Rules: {"ride_limit": 2700.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "when": "day", "ride_budget": "1%", "fleet": [{"name": "Large", "seats": 60, "fixed_cost": 300.0, "cost_per_distance": 1.2, "depot": "WEST", "count": 2}, {"name": "Small", "seats": 30, "fixed_cost": 220.0, "cost_per_distance": 0.8, "depot": "EAST", "count": 3, "wheelchairs": "2"}], "columns": ["wheelchairs"], "distance_unit": "km", "speed": 25.0, "detour": 1.3, "roster": {"max_walk": 0.4, "walk_zone": 0.0, "most_per_stop": 20, "nearest_stop": false}}
Labels: ["1", "1"]
When: ["morning", "afternoon"]
