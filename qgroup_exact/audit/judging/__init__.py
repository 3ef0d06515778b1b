"""Compare audited values with the true ones, and give the verdict."""
