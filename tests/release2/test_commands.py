"""The second release's commands, flags, columns and numbers."""

import json

import click
import pytest
from release2.program import assert_columns, assert_files, assert_rows, output_of, recorded, rows_of

from virialflow.cli.main import main

FLAGS, INVOCATIONS = recorded("flags"), recorded("invocations")


@pytest.mark.parametrize("name", FLAGS)
def test_flags_are_kept(name):
    command = main
    for word in name.split():
        command = command.get_command(click.Context(command), word)
        assert command is not None
    flags = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    assert set(FLAGS[name]) <= flags


@pytest.mark.parametrize("name", INVOCATIONS)
def test_invocation(name, project):
    released = INVOCATIONS[name]
    if "columns" in released:
        rows = rows_of(released["command"])
        assert_columns(rows[0], released["columns"])
        assert_rows(rows, released.get("rows", []))
    else:
        output_of(released["command"])
    assert_files(project, released.get("files", {}))


def test_json_has_the_columns_of_csv():
    released = INVOCATIONS["compute-file"]
    rows = json.loads(output_of(f"{released['command']} --format json"))
    assert_columns(rows[0], released["columns"])
    assert_rows(rows, released["rows"])


def test_bundled_gases_are_listed():
    gases = (
        "Ar C2H2 C2H4 C2H6 CF4 CH3Cl CH3F CH3OCH3 CH4 CHF3 CO CO2 H2 H2O HCl He Kr N2 N2O Ne O2 SF6 SO2 Xe"
    )
    assert set(gases.split()) <= {row["gas"] for row in rows_of("gases")}


def test_a_fit_that_is_saved_now_gives_what_the_stored_one_does():
    output_of("fit molecules/sphere --set sets/mie.yaml --starts 1 --output again")
    rows = rows_of("compute molecules/sphere --set sets/mie.yaml --fit again -T 300 --effect B B_eps")
    assert_rows(rows, INVOCATIONS["stored-mie"]["rows"])
