"""Tables as LaTeX: measuring formulas, naming values, and filling pages."""
