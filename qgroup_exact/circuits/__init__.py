"""Qudit circuits as exact gate lists: synthesis, verification, the file format and export."""

__all__: list[str] = []
