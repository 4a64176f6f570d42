"""Compiled route kernels, the tuned search, the paper's ILS and its baselines."""
