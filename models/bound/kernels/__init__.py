"""Compiled pricing: the trips of one school that would lower the linear programme."""
