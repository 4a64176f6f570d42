"""Compiled labelling, backwards from a path's last school."""
