"""The paper's statements, each with the computation that checks it. Run paper_check.py."""
