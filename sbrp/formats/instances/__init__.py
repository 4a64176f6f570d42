"""Instances: a district's tables, the benchmark's folders and the single file."""
