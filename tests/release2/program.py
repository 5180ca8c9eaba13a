"""What the tests of the second release share: its gases, its records and its command line."""

import csv
import io
import shlex
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

import virialflow as vf
from virialflow.cli.main import main


def recorded(name):
    return yaml.safe_load(Path(__file__).with_name(f"{name}.yaml").read_text("utf-8"))


def species(gas, parameters=None, **options):
    return vf.Species(f"molecules/{gas}", parameters, **options)


def output_of(line):
    result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def rows_of(line):
    return list(csv.DictReader(io.StringIO(output_of(f"{line} --format csv"))))


def table_in(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def close(expected, rel=1e-4):
    return pytest.approx(expected, rel=rel, abs=0)


def assert_columns(columns, released, where=""):
    """The released columns are all there, in their order; others may stand between them."""
    assert [name for name in columns if name in released] == released, where


def assert_files(folder, released):
    assert [name for name in released if not Path(folder, name).is_file()] == []
    for name, columns in released.items():
        if columns:
            with Path(folder, name).open(encoding="utf-8-sig", newline="") as file:
                assert_columns(next(csv.reader(file)), columns, name)


def assert_rows(rows, released):
    """Each released row is there: one row has its words, and that row has its numbers."""
    for expected in released:
        words = {name: cell for name, cell in expected.items() if isinstance(cell, str)}
        (row,) = (row for row in rows if all(row[name] == cell for name, cell in words.items()))
        for name in expected.keys() - words.keys():
            is_error = name.startswith(("u_", "chi2")) or name.endswith(("uncertainty", "error"))
            assert float(row[name]) == close(expected[name], 1e-3 if is_error else 2e-4), (name, words)
