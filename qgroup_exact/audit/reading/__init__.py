"""Read other people's table files. Nothing in them is evaluated."""
