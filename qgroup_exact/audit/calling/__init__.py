"""Call other people's functions."""
