"""Instances that ship with the package."""
