Route #1: 2 3 1
Types: ["bus"]
Format_version: 1
Status: "optimal"
Cost: 109.99999626948383
Buses: 1
Lower_bound: 109.99999626948383
Objective: "cost"
Method: "exact-routes"
Version: "0.1.0"
Rules: {"ride_limit": 1200.0, "load": "mixed", "boarding_time": 19.0, "boarding_per_student": 2.6, "unloading_time": 29.0, "unloading_per_student": 1.9, "ride_factor": null, "ride_extra": 0.0, "fleet": [{"name": "bus", "seats": 60, "fixed_cost": 100.0, "cost_per_distance": 1.0, "depot": "Yard", "count": null}], "distance_unit": "km", "roads": "/tmp/town/town.osm"}
