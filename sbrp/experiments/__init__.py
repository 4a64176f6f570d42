"""Campaigns of solver runs, and the tables and plots made from them. `sbrp bench` is the interface."""
