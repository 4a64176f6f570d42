"""The tuned search: ruin and recreate under annealing, with phases that cut the fleet."""
