"""The package's layering, and that a built wheel works away from the checkout."""

import ast
import os
import shutil
import subprocess
import sys
import zipfile
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx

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


def import_graph(folder):
    """An edge for each import within a package, late ones and those for type checkers included."""
    paths = {
        ".".join(path.relative_to(folder.parent).with_suffix("").parts): path
        for path in folder.rglob("*.py")
    }
    graph = nx.DiGraph()
    graph.add_nodes_from(name.removesuffix(".__init__") for name in paths)
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            for alias in node.names:
                used = alias.name
                if isinstance(node, ast.ImportFrom):
                    base = "." * node.level + (node.module or "")
                    base = resolve_name(base, name.rpartition(".")[0])
                    used = f"{base}.{used}" if f"{base}.{used}" in graph else base
                if used in graph:
                    graph.add_edge(name.removesuffix(".__init__"), used)
    return graph


def test_imports_point_only_towards_the_numbers():
    for edge in import_graph(ROOT / "qgroup_exact").edges:
        user, used = (LAYERS.get(f"{name}.".split(".")[1]) for name in edge)
        assert user is None or (used or 0) <= user, edge


def test_there_is_no_import_circle():
    assert not list(nx.simple_cycles(import_graph(ROOT / "qgroup_exact")))


def test_a_hidden_circle_would_be_found(tmp_path):
    (folder := tmp_path / "p").mkdir()
    (folder / "a.py").write_text("def late():\n    from p import b")
    (folder / "b.py").write_text("if TYPE_CHECKING:\n    from .c import C")
    (folder / "c.py").write_text("import p.a")
    assert [sorted(c) for c in nx.simple_cycles(import_graph(folder))] == [["p.a", "p.b", "p.c"]]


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
