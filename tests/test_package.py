"""The package's layering, and that a built wheel works away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAYERS = {
    "numbers": 0,
    "recoupling": 1,
    "lattice": 2,
    "identities": 3,
    "circuits": 4,
    "audit": 5,
    "reports": 5,
    "cli": 6,
}


def test_imports_point_only_towards_the_numbers():
    for folder, layer in LAYERS.items():
        for path in (ROOT / "qgroup_exact" / folder).rglob("*.py"):
            imports = re.findall(r"^\s*from qgroup_exact\.(\w+)", path.read_text("utf-8"), re.M)
            assert all(LAYERS.get(used, 0) <= layer for used in imports), path


def test_wheel_runs_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "qgroup_exact", source / "qgroup_exact")
    for name in "README.md", "pyproject.toml", "setup.cfg":
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        packed = set(wheel.namelist())
    assert {p.relative_to(source).as_posix() for p in source.glob("qgroup_exact/**/*.py")} <= packed
    result = subprocess.run(
        [sys.executable, "-m", "qgroup_exact", "prove", "--k", "2"],
        cwd=tmp_path / "site",
        env={**os.environ, "PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0 and "proved" in result.stdout, result.stderr
