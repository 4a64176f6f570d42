"""Pricing: the paths of least reduced cost, for the lower bound and for branch-and-price."""
