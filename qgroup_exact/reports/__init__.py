"""Tables as LaTeX, Markdown, CSV or JSON, and figures."""

from qgroup_exact.reports.figures import plot
from qgroup_exact.reports.tables import Table, table

__all__ = ["Table", "plot", "table"]
