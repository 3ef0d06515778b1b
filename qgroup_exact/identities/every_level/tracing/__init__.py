"""Run a user's function on an unknown level and unknown spins."""
