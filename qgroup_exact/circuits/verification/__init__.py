"""Decide whether a gate list does what it claims."""
