"""The package installs outside the checkout, and runs the README's example when read-only."""

import ast
import configparser
import json
import os
import re
import shutil
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")
EXAMPLE, OUTPUT = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", README, re.S).groups()
CHECKS = """
import importlib.metadata, importlib.resources, importlib.util
assert bds.__version__ == importlib.metadata.version("bds_lit")
assert "site-packages" in bds.__file__ and importlib.util.find_spec("nbdev") is None
assert (importlib.resources.files("bds_lit") / "py.typed").is_file()
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def distribution(kind, folder):
    source = folder / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "_build", "*.egg-info", "__pycache__")
    )
    if kind == "git":
        identity = "-c", "user.name=test", "-c", "user.email=test@localhost"
        for command in ["init"], ["add", "."], [*identity, "commit", "-m", "test"]:
            run("git", *command, cwd=source)
        return f"git+{source.as_uri()}"
    run(sys.executable, "-m", "build", f"--{kind}", "--outdir", folder / "dist", source)
    return next((folder / "dist").iterdir())


def without_root_privileges():
    """A prefix for a command, so that file permissions bind it."""
    if os.geteuid() != 0:
        return []
    if not shutil.which("setpriv"):
        pytest.skip("root ignores read-only folders, and setpriv is not there to stop that")
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"]


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX permissions")
@pytest.mark.timeout(900)
@pytest.mark.parametrize(
    "kind", ["wheel", *(pytest.param(k, marks=pytest.mark.slow) for k in ("sdist", "git"))]
)
def test_the_readme_example_in_a_clean_environment(kind, tmp_path):
    place = tmp_path / "env"
    venv.create(place, with_pip=True)
    run(place / "bin/python", "-m", "pip", "install", "--no-compile", distribution(kind, tmp_path))
    (package,) = place.glob("lib/*/site-packages/bds_lit")
    for folder in package, place:
        folder.chmod(0o555)
    environment = {"HOME": str(place), "PATH": os.environ["PATH"], "PYTHONUTF8": "1"}
    command = *without_root_privileges(), place / "bin/python", "-c", EXAMPLE + CHECKS
    assert run(*command, cwd=place, env=environment) == OUTPUT
    assert not (package / "__pycache__").exists() and not (place / ".cache").exists()


def installed_with(requirements):
    """The names of these distributions, and of all that they require."""
    found, waiting = set(), list(map(Requirement, requirements))
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        if name not in found and (not wanted.marker or wanted.marker.evaluate({"extra": ""})):
            found.add(name)
            waiting += map(Requirement, metadata.requires(name) or [])
    return found


def libraries_of(source):
    """What `source` imports, outright or by `optional_library`."""
    names = re.findall(r'optional_library\("([\w.]+)"', source)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            names.append(node.module)
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names - {"bds_lit"}


def test_the_course_extra_has_all_that_part_one_and_the_marking_import():
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini", "utf-8")
    extras = settings["extras"]
    installed = installed_with([*extras["requirements"].split(), *extras["course"].split()])
    assert "ipykernel" in installed  # which runs the chapters, though none imports it
    assert not installed & {"nbdev", "dask", "pytest", "networkx", "pandas"}

    sources = [path.read_text("utf-8") for path in (ROOT / "bds_lit" / "_book").glob("*.py")]
    for chapter in (ROOT / "nbs" / "1_paper").glob("*.ipynb"):
        cells = json.loads(chapter.read_bytes())["cells"]
        sources += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    libraries = set().union(*map(libraries_of, sources))
    assert {"sympy", "ipywidgets", "nbclient"} <= libraries
    providers = metadata.packages_distributions()
    for library in libraries:
        assert installed & set(map(canonicalize_name, providers[library])), library


RUN_ALONE = """
import importlib.util, sys, nbclient, nbformat
assert not any(map(importlib.util.find_spec, ["nbdev", "dask", "pytest", "networkx", "pandas"]))
nbclient.execute(nbformat.read(sys.argv[1], 4), cwd=".")
"""


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="knows the layout of a POSIX environment")
@pytest.mark.timeout(1200)
def test_part_one_with_the_course_extra_alone(tmp_path):
    place = tmp_path / "env"
    venv.create(place, with_pip=True)
    run(place / "bin/python", "-m", "pip", "install", f"{distribution('wheel', tmp_path)}[course]")
    environment = {"HOME": str(tmp_path), "PATH": f"{place / 'bin'}:{os.defpath}"}
    chapters = sorted((ROOT / "nbs" / "1_paper").glob("*.ipynb"))
    assert len(chapters) == 10
    for chapter in chapters:
        folder = tmp_path / chapter.stem
        folder.mkdir()
        shutil.copy(chapter, folder)
        run("python", "-c", RUN_ALONE, chapter.name, cwd=folder, env=environment)

    (folder / "in").mkdir()
    run("bds-course", "handout", chapter.name, "in/ann.ipynb", cwd=folder, env=environment)
    run("bds-course", "mark", "in", "marks.csv", cwd=folder, env=environment)
    assert "Not written yet." in (folder / "marks.csv").read_text("utf-8-sig")
