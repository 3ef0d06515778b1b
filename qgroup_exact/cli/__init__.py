"""The command line: arguments and printing, and no mathematics."""

__all__: list[str] = []
