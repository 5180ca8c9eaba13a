"""The code that a job depends on, in the package and in its plug-ins."""

import sys

import pytest
from workflow.projects import call, write

from virialflow import digests


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("import os, virialflow.room.used as used", True),
        ("from . import used", True),
        ("from ..room.used import (\n    name,  # (a remark)\n)", True),
        ("def f():\n    try: pass\n    except OSError: from virialflow.room import used", True),
        ('"""\nfrom virialflow.room import used\n"""', False),
    ],
)
def test_every_form_of_import_is_followed_and_no_text(source, found, tmp_path, monkeypatch):
    for name, text in {"__init__.py": "", "job.py": source, "used.py": "", "table.csv": "a,b"}.items():
        write(tmp_path / "room" / name, text)
    monkeypatch.setattr(digests, "_PACKAGE", tmp_path)
    monkeypatch.setattr(digests, "_needs", digests._needs.__wrapped__)
    always = ["room/__init__.py", "room/job.py", "room/table.csv"]
    assert digests.with_imports("room/job.py") == always + ["room/used.py"] * found


def test_any_file_of_a_plug_in_changes_the_digest_though_it_is_not_imported(tmp_path):
    def digest():
        code = "from virialflow.digests import package_digest; print(package_digest())"
        return call([sys.executable, "-c", code], tmp_path, PYTHONPATH=str(tmp_path))

    write(tmp_path / "walls/__init__.py", "raise RuntimeError")
    without = digest()
    write(tmp_path / "walls-1.dist-info/METADATA", "Name: walls\nVersion: 1\n")
    write(tmp_path / "walls-1.dist-info/entry_points.txt", "[virialflow.potentials]\nwall = walls.a:Wall\n")
    installed = digest()
    assert installed == digest() != without
    write(tmp_path / "walls/helpers.py", "STEEPNESS = 13")
    assert digest() not in (installed, without)
