"""Fit a running plan to a changed district, changing as little as possible."""
