"""Check other people's recoupling symbols against certified values."""

from qgroup_exact.audit.api import assert_agrees, audit, select_labels
from qgroup_exact.audit.report import Mismatch, Report

__all__ = ["Mismatch", "Report", "assert_agrees", "audit", "select_labels"]
