"""The rules, in plain Python. Shares no feasibility code with any solver."""
