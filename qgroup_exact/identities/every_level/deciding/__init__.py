"""Deciding a user's identity for every level: steps, their search, and the checker."""
