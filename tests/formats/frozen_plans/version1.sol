Route #1: 3 4 1 5 2
Types: ["large"]
Format_version: 1
Status: "feasible"
Cost: 160.0
Buses: 1
Lower_bound: 150.0
Objective: "cost"
Method: "tuned"
Seed: 0
Version: "0.1.0"
Rules: {"ride_limit": 600.0, "load": "mixed", "boarding_time": 0.0, "boarding_per_student": 0.0, "unloading_time": 0.0, "unloading_per_student": 0.0, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "small", "seats": 10, "fixed_cost": 100.0, "cost_per_distance": 1.0, "depot": "yard", "count": null}, {"name": "large", "seats": 20, "fixed_cost": 150.0, "cost_per_distance": 1.0, "depot": "yard", "count": null}], "distance_unit": "km", "speed": 36.0}
