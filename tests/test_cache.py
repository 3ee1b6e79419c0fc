"""Compiled code is reused, but never after an upgrade, and a bad cache does no harm."""

import os
import shutil
import sys
import sysconfig
import venv

import pytest
from processes import ROOT, run_program
from test_install import distribution, run, without_root_privileges

# The kernel is in supplies.py, and its callee `count_at_least` in sorting.py.
PROGRAM = """
import numpy as np
from bds_lit._theory.supplies import erdos_gallai_supply as supply
first = supply(np.ones(40_000, np.int64))[0]
print(first, "loaded" if supply.kernel.compiled.stats.cache_hits else "compiled")
"""


def copy_package(place):
    shutil.copytree(ROOT / "bds_lit", place / "bds_lit", ignore=shutil.ignore_patterns("__pyc*"))
    return place


def outcome(site, **options):
    options = {"NUMBA_CACHE_DIR": None, "XDG_CACHE_HOME": None, "HOME": site.parent} | options
    done = run_program(PROGRAM, site, **options)
    assert done.stderr == ""
    return done.stdout.strip()


def change_the_callee(package):
    callee = package / "_core/sorting.py"
    source = callee.read_text("utf-8")
    assert source.count("at_least[degree] += 1") == 1
    callee.write_text(source.replace("at_least[degree] += 1", "at_least[degree] += 2"), "utf-8")


@pytest.mark.parametrize("chosen", [False, True], ids=["beside the sources", "NUMBA_CACHE_DIR"])
def test_an_upgrade_of_a_callee_alone(chosen, tmp_path):
    site = copy_package(tmp_path / "site")
    folder = tmp_path / "cache" if chosen else site
    options = {"NUMBA_CACHE_DIR": folder} if chosen else {}
    assert outcome(site, **options) == "39999 compiled"
    assert outcome(site, **options) == "39999 loaded"
    (old,) = tmp_path.rglob("*.nb?")
    assert old.is_relative_to(folder)
    old.with_name("supplies.erdos_gallai_supply-45.py311.nbi").write_bytes(b"numba's own index")

    release = copy_package(tmp_path / "release")
    change_the_callee(release / "bds_lit")
    shutil.copytree(release, site, dirs_exist_ok=True)
    assert outcome(site, **options) == "79999 compiled"
    (new,) = tmp_path.rglob("*.nb?")
    assert new != old


@pytest.mark.skipif(os.name != "posix", reason="knows the layout of a POSIX environment")
@pytest.mark.timeout(600)
@pytest.mark.slow
def test_an_upgrade_by_pip(tmp_path):
    """pip removes only the files that it installed, so the old machine code is still there."""
    venv.create(tmp_path / "env")
    python = tmp_path / "env/bin/python"
    install = sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--upgrade"
    variables = {"HOME": str(tmp_path), "PYTHONPATH": sysconfig.get_path("purelib")}

    def use():
        return run(python, "-c", PROGRAM, cwd=tmp_path, env=variables).strip()

    run(*install, distribution("wheel", tmp_path))
    assert [use(), use()] == ["39999 compiled", "39999 loaded"]
    (old,) = (tmp_path / "env").rglob("*.nbc")

    change_the_callee(tmp_path / "source/bds_lit")
    settings = tmp_path / "source/settings.ini"
    settings.write_text(settings.read_text().replace("\nversion = ", "\nversion = 99"))
    run(*install, tmp_path / "source")
    assert old.exists()
    assert use() == "79999 compiled"


def test_a_process_that_outlives_an_upgrade_does_not_spoil_the_cache(tmp_path):
    site, release = copy_package(tmp_path / "site"), copy_package(tmp_path / "release")
    change_the_callee(release / "bds_lit")
    upgrade = f"import bds_lit, shutil; shutil.copytree({str(release)!r}, '.', dirs_exist_ok=True)"
    assert run_program(upgrade + PROGRAM, site, NUMBA_CACHE_DIR=None).stdout == "39999 compiled\n"
    assert outcome(site) == "79999 compiled"


def test_a_damaged_file_is_replaced(tmp_path):
    site = copy_package(tmp_path / "site")
    outcome(site)
    (file,) = site.rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:-100])
    assert [outcome(site), outcome(site)] == ["39999 compiled", "39999 loaded"]


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX permissions")
def test_a_read_only_installation(tmp_path):
    site, home = copy_package(tmp_path / "site"), tmp_path / "home"
    (site / "bds_lit").chmod(0o555)
    home.mkdir(0o555)
    options = {"prefix": without_root_privileges(), "HOME": home}
    assert outcome(site, **options) == "39999 compiled" and not list(tmp_path.rglob("*.nbc"))
    home.chmod(0o755)
    assert [outcome(site, **options) for _ in "12"] == ["39999 compiled", "39999 loaded"]
    assert len(list(home.rglob("*.nbc"))) == 1
