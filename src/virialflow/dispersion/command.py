"""`virialflow dispersion`: Sellmeier fits and Rayleigh scattering lengths."""

from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import (
    LENGTH,
    PRESSURE,
    TEMPERATURE,
    ListCommand,
    folder_option,
    format_option,
    given_options,
    list_option,
    print_rows,
    table_options,
)

_WAVELENGTHS: dict[str, Any] = {"type": LENGTH, "metavar": "NM..."}


@click.command(cls=ListCommand)
@click.argument("source", required=False)
@list_option(
    "-w",
    "--wavelength",
    "wavelengths_nm",
    **_WAVELENGTHS,
    help="Give results here, as in 532, 1.55um or 400:700:50.  [default: the data's wavelengths]",
)
@list_option(
    "--resonance",
    "resonances_nm",
    **_WAVELENGTHS,
    help="Hold the resonances here.  [default: a formula's own, or one fitted]",
)
@click.option("--fit-resonances", is_flag=True, help="Fit the resonances too, starting from their values.")
@click.option("--range", "range_nm", type=LENGTH, nargs=2, metavar="NM NM", help="Fit only the data in here.")
@click.option(
    "--wavelength-unit", default="", metavar="UNIT", help="Read a table's wavelengths in this unit."
)
@click.option("--uncertainty", type=float, metavar="U", help="Give every index this standard uncertainty.")
@click.option(
    "-T",
    "--temperature",
    "temperature_K",
    type=TEMPERATURE,
    metavar="K",
    help="Give the Rayleigh length at this temperature, such as 88 or 25C.",
)
@click.option(
    "--compressibility",
    "compressibility_per_Pa",
    type=float,
    metavar="1/PA",
    help="A liquid or a solid has this isothermal compressibility.",
)
@click.option(
    "-p",
    "--pressure",
    "pressure_Pa",
    type=PRESSURE,
    metavar="PA",
    help="A gas has this pressure, such as 1atm or 760Torr.",
)
@click.option("--king-factor", type=float, metavar="F", help="A gas has this King factor.  [default: 1]")
@click.option("--gas", metavar="MOLECULE", help="Use this molecule's polarizability in place of a SOURCE.")
@table_options
@folder_option("--output", "Write the fit's figure and tables here.")
@folder_option("--paper", "Regenerate Grace and Nikkel's results here.")
@format_option
def command(
    source: str | None,
    gas: str | None,
    output: Path | None,
    paper: Path | None,
    output_format: str,
    **options: Any,
) -> None:
    """Fit n(λ), and give Rayleigh scattering lengths.

    SOURCE is a table of wavelengths and indices, or a refractiveindex.info entry as shelf/book/page.
    It is fitted with a Sellmeier equation.

    \b
    Examples:
      virialflow dispersion lab.csv --wavelength 350 --output fit
      virialflow dispersion main/Ar/Sinnock-liquid-88K --resonance 106.6 908.3 \\
          --wavelength 128 -T 88 --compressibility 2.1e-9
      virialflow dispersion --gas CO2 --wavelength 355 532 -T 15C -p 1atm
      virialflow dispersion --paper results/dispersion
    """
    if [source, gas, paper].count(None) != 2:
        raise click.UsageError("Give one of SOURCE, --gas and --paper.")
    if paper is not None:
        from virialflow.dispersion.paper import reproduce_paper

        _refuse_options_but({"paper"}, "--paper")
        print_rows(reproduce_paper(paper), output_format)
    elif gas is not None:
        from virialflow.dispersion.rayleigh import gas_rows
        from virialflow.files.gases import load_molecule

        state = ("wavelengths_nm", "temperature_K", "pressure_Pa")
        _refuse_options_but({"gas", *state}, "--gas")
        given = {name: options[name] for name in state if options[name] is not None}
        print_rows(gas_rows(load_molecule(gas), **given), output_format)
    elif source is not None:
        _print_fit(source, output, output_format, options)


def _print_fit(source: str, output: Path | None, output_format: str, options: dict[str, Any]) -> None:
    from virialflow.dispersion.api import fit_dispersion, write_fit

    result = fit_dispersion(source, **options)
    rows = result.rows()
    if output is not None:
        write_fit(output, result)
    if result.about:
        click.echo(f"{result.fit.data.name}: {result.about}\n", err=output_format != "table")
    if output_format == "table":  # a gas's n − 1 needs more digits than a table's six
        if not result.fit.is_formula:
            names = ("parameter", "value", "uncertainty")
            shown = ({name: row.get(name) for name in names} for row in result.parameters())
            print_rows([row | {"value": f"{row['value']:.9g}"} for row in shown], output_format)
            click.echo()
        rows = [{**row, "index": f"{row['index']:.8f}"} for row in rows]
    print_rows(rows, output_format)


def _refuse_options_but(allowed: set[str], mode: str) -> None:
    for name, flag in given_options().items():
        if name not in allowed:
            raise click.UsageError(f"{flag} has no effect with {mode}.")
