"""The named theorems for every level: their equations, and the lemmas that join them."""
