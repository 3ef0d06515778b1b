"""Whole lattices together with their plaquettes."""
