"""The package's folders import in one direction only."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ["_plot", "_core", "_theory", "_io", "_models", "_sampling", "_inference"]
PUBLIC = ["__init__.py", "_modidx.py", "datasets.py", "distributions.py", "stats.py"]


def imported_parts(source, package):
    """The folders and public modules of bds_lit that `source` imports, at any depth."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    parts = (f"{name}.__init__".split(".") for name in names)
    return {part for top, part, *_ in parts if top == "bds_lit"}


def test_every_form_of_import_is_seen():
    source = """
import numpy, bds_lit
from . import pool
from .. import stats
def late():
    from .._io.text import lines
    import bds_lit._sampling.paper
"""
    found = imported_parts(source, "bds_lit._core")
    assert found == {"__init__", "_core", "stats", "_io", "_sampling"}


def test_every_module_has_a_place():
    found = {path.relative_to(ROOT).parts[1] for path in (ROOT / "bds_lit").rglob("*.py")}
    assert found == {*FOLDERS, *PUBLIC}


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_from_those_before_it(folder):
    allowed = set(FOLDERS[: FOLDERS.index(folder) + 1])
    for path in (ROOT / "bds_lit" / folder).rglob("*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        assert imported_parts(path.read_text("utf-8"), package) <= allowed, path.name
