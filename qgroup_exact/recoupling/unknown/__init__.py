"""Recoupling at an unknown level: integers, regions and q-numbers as unknowns."""
