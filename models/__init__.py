"""Pyomo formulations, the HiGHS runner and lower bounds."""
