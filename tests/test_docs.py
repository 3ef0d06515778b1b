"""Everything that the manual, the docstrings and proofs/ show is run here."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import qgroup_exact

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CONTENTS = ROOT / "proofs" / "README.md"
SCRIPTS = sorted(
    path.relative_to(CONTENTS.parent).as_posix()
    for path in CONTENTS.parent.rglob("*.py")
    if path.parent.name != "paper"
)
MODULES = [module.name for module in pkgutil.walk_packages(qgroup_exact.__path__, "qgroup_exact.")]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def name(path):
    return path.name


@pytest.mark.parametrize("page", [*PAGES, CONTENTS], ids=name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in re.finditer(r"^```(pycon|python)\n(.*?)^```", text, re.S | re.M):
        line = text.count("\n", 0, block.start(2))
        if block[1] == "python":
            exec(compile("\n" * line + block[2], str(page), "exec"), namespace)
            continue
        test = doctest.DocTestParser().get_doctest(block[2], namespace, page.name, str(page), line)
        result = doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False)
        assert result.attempted and not result.failed
        namespace.update(test.globs)
    for target in re.findall(r"\]\((?!https?:|#)([\w./-]+\.\w+|[\w./-]+/)(?:#[\w-]*)?\)", text):
        assert (page.parent / target).exists(), f"{page.name} links to the missing {target}"


def test_docstrings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = [doctest.testmod(importlib.import_module(m), optionflags=FLAGS) for m in MODULES]
    assert sum(r.attempted for r in results) and not sum(r.failed for r in results)


# The gallery's pages only state identities, and its one script runs them.
@pytest.mark.parametrize("script", [x for x in SCRIPTS if x.count("gallery") != 1])
def test_proof_script(script, tmp_path):
    command = [sys.executable, CONTENTS.parent / script]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0 and result.stdout, result.stdout + result.stderr


def test_the_contents_page_lists_every_script_once():
    assert sorted(re.findall(r"\]\(([\w/]+\.py)\)", CONTENTS.read_text("utf-8"))) == SCRIPTS


def test_references_to_scripts_resolve():
    for path in [*PAGES, *ROOT.glob("qgroup_exact/**/*.py"), *ROOT.glob("proofs/**/*.py")]:
        assert set(re.findall(r"proofs/([\w/]+\.py)", path.read_text("utf-8"))) <= {*SCRIPTS}, path


def test_the_architecture_page_names_real_paths_and_every_room():
    text, package = (ROOT / "docs" / "architecture.md").read_text("utf-8"), ROOT / "qgroup_exact"
    for path in re.findall(r"`([\w/]+(?:/|\.py))`", text):
        assert (ROOT / path).exists() or any(package.rglob(path.rstrip("/"))), path
    for room in package.glob("*/**/__init__.py"):
        assert f"`{room.parent.name}/`" in text, room


def test_the_api_page_lists_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for module in map(importlib.import_module, ["qgroup_exact", *MODULES]):
        for public in getattr(module, "__all__", []):
            assert hasattr(module, public) and re.search(rf"[`.]{public}`", text), public


def test_the_readme_lists_every_page():
    text = PAGES[0].read_text(encoding="utf-8")
    assert not [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text]
