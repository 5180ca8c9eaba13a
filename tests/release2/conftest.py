"""What users of the second release (3a26add) have: its files in project/, and the programs that they wrote.

These tests are a promise, so a failure is mended in the package and not here. They use the public names and
the command line alone. Numbers are pinned only for sets that are named outright, of gases whose files are in
project/. Wording, the layout of tables for the eye, and what `best` stands for are not pinned.
"""

import shutil
import warnings
from pathlib import Path

import pytest

import virialflow as vf

pytest.register_assert_rewrite("release2.program")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """Work in a copy of the stored project."""
    folder = shutil.copytree(Path(__file__).with_name("project"), tmp_path / "project")
    monkeypatch.chdir(folder)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", vf.VirialflowWarning)
        yield folder
