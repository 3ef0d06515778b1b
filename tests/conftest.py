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


@pytest.fixture
def plant():
    """`plant(module, name, fault)` puts `fault(right)` in the place of a function of the package.

    It acts as an edit of the source would: every module sees it, and no cached value outlives
    it. Make groups and lattices after planting.
    """

    def members():
        names = [name for name in sys.modules if name.partition(".")[0] == "qgroup_exact"]
        return [(sys.modules[n], *item) for n in names for item in vars(sys.modules[n]).items()]

    def forget():
        for _, _, value in members():
            # A field is told from another by identity, and holds no symbol.
            if hasattr(value, "cache_clear") and ".numbers" not in value.__module__:
                value.cache_clear()

    def replace(old, new):
        for module, name, value in members():
            if value is old:
                setattr(module, name, new)
        forget()

    planted = []

    def run(module, name, fault):
        right = getattr(module, name)
        planted.append((fault(right), right))
        forget()
        replace(right, planted[-1][0])

    yield run
    for wrong, right in reversed(planted):
        replace(wrong, right)
