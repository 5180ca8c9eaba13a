"""`virialflow reduce`: p–V–T data to B and C, and a mixture's B to B₁₂."""

from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import (
    FILE,
    PRESSURE,
    ListCommand,
    folder_option,
    format_option,
    print_rows,
    table_options,
)


@click.command(cls=ListCommand)
@click.argument("file", type=FILE)
@click.option("--gas", metavar="GAS", help="Name the gas, which gives the molar mass for densities by mass.")
@click.option(
    "--with", "partner", metavar="GAS", help="FILE is of a mixture of --gas with this one: find B₁₂."
)
@click.option(
    "--fraction", type=float, metavar="X", help="The second gas has this mole fraction in every row."
)
@click.option(
    "--set", "set_name", metavar="SET", help="Take the pure gases' B from this set.  [default: best]"
)
@click.option("--molar-mass", type=float, metavar="G/MOL", help="Use this molar mass in place of --gas.")
@click.option(
    "--max-pressure",
    "max_pressure_Pa",
    type=PRESSURE,
    metavar="PA",
    help="Leave out the points above this pressure, such as 5MPa.",
)
@click.option("--fit-scale", is_flag=True, help="Fit a factor on each isotherm's densities, so that Z → 1.")
@table_options
@folder_option("--output", "Write measurements.csv, which `fit` reads, with the full table and a figure.")
@format_option
def command(
    file: Path,
    gas: str | None,
    partner: str | None,
    fraction: float | None,
    set_name: str | None,
    molar_mass: float | None,
    output: Path | None,
    output_format: str,
    **options: Any,
) -> None:
    """Reduce p–V–T data to B and C, or a mixture to B₁₂.

    FILE has the columns T, p and one of Vm, density, Z, or V with n or m, each with its unit, as in
    "p (MPa)". With --with, it may also hold T and the mixture's B, and a mole fraction such as x(Kr).

    \b
    Examples:
      virialflow reduce pvt.csv --gas Ar --output argon
      virialflow fit Ar --data argon/measurements.csv
      virialflow reduce mixture.csv --gas Ar --with Kr --output pair
    """
    from virialflow.api.descriptions import Species
    from virialflow.files.measurements import ReadOptions
    from virialflow.isotherms.reduction import CrossReduction, VirialReduction, reduce_mixture, reduce_pvt
    from virialflow.isotherms.results import for_reading

    options["options"] = ReadOptions(sheet=options.pop("sheet"), columns=options.pop("columns"))
    result: VirialReduction | CrossReduction
    if partner is None:
        if fraction is not None or set_name:
            raise click.UsageError("--fraction and --set are for a mixture, and need --with.")
        result = reduce_pvt(file, gas, molar_mass_g_mol=molar_mass, **options)
    else:
        if gas is None or molar_mass is not None:
            raise click.UsageError("--with needs --gas, and takes no --molar-mass.")
        first, second = (Species(one, set_name or "best") for one in (gas, partner))
        result = reduce_mixture(file, first, second, fraction, **options)
    if output:
        from virialflow.files.writing import write_csv
        from virialflow.report.style import paper_figure

        for name in ("measurements.csv", "reduction.csv"):
            if (output / name).resolve() == file.resolve():
                raise click.UsageError(f"--output would overwrite {file}; choose another folder.")
        result.write_measurements(output / "measurements.csv")
        write_csv(output / "reduction.csv", result.rows())
        with paper_figure(output / "reduction") as figure:
            result.plot(figure.subplots())
    print_rows(for_reading(result.rows()) if output_format == "table" else result.rows(), output_format)
