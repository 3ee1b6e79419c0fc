"""The package knows its version, and it is the one that is built."""

from configparser import ConfigParser
from pathlib import Path

import bds_lit as bds

ROOT = Path(__file__).parents[1]


def test_the_version_is_that_of_the_settings():
    settings = ConfigParser()
    settings.read(ROOT / "settings.ini", encoding="utf-8")
    assert bds.__version__ == settings["DEFAULT"]["version"]


def test_the_version_is_on_the_api_page():
    assert ".. py:data:: bds_lit.__version__" in (ROOT / "docs" / "api.md").read_text("utf-8")
