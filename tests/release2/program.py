"""What the tests of the second release share: its gases, its records and its command line."""

import csv
import io
import shlex
from pathlib import Path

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
