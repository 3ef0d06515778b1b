"""Symbols as formulas for every q: their algebra, their printing, and their values."""
