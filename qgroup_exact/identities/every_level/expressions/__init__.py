"""What a user's identity says at an unknown level, as plain data."""
