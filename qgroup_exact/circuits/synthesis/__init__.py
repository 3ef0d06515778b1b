"""Find gate lists, by each scheme."""
