import os
import shutil
import subprocess
import sys

import pytest


@pytest.fixture
def cli(tmp_path):
    """Run the command line in a fresh process, in an empty folder."""

    def run(*words, **options):
        command = [sys.executable, "-m", "qgroup_exact", *map(str, words)]
        options = {"cwd": tmp_path, "capture_output": True, "text": True, **options}
        result = subprocess.run(command, **options)
        assert "Traceback" not in str(result.stderr), result.stderr
        return result

    return run


@pytest.fixture
def pdflatex(tmp_path):
    """Compile a LaTeX document and return its log."""
    if shutil.which("pdflatex") is None:
        if os.environ.get("CI"):
            pytest.fail("pdflatex is missing, and CI must not skip the LaTeX tests")
        pytest.skip("pdflatex is not installed")

    def run(source, passes=1):
        (tmp_path / "document.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "document.tex"]
        for _ in range(passes):
            result = subprocess.run(command, cwd=tmp_path, capture_output=True)
            assert result.returncode == 0, result.stdout.decode(errors="replace")[-3000:]
        return (tmp_path / "document.log").read_text(errors="replace")

    return run
