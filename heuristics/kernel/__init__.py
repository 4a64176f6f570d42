"""The compiled route kernel that every heuristic shares."""
