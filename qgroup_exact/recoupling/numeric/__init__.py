"""Correctly rounded floats: `Group.numeric`, and the evaluators behind it."""
