"""`virialflow partition`: from energy levels to Q and the ideal gas's thermodynamic functions."""

from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import (
    TEMPERATURE,
    ListCommand,
    QuantityType,
    folder_option,
    format_option,
    given_options,
    list_option,
    print_rows,
    table_options,
)

_ENERGY: dict[str, Any] = {"type": QuantityType("energy", "cm-1"), "metavar": "CM-1"}


@click.command(cls=ListCommand)
@click.argument("source", metavar="FILE", required=False)
@list_option(
    "-T",
    "--temperature",
    "temperatures_K",
    type=TEMPERATURE,
    metavar="K...",
    help="Sum at these temperatures, such as 300, 25C or 200:400:50.",
)
@click.option("--range", "span", nargs=3, metavar="FROM TO STEP", help="This is the same as -T FROM:TO:STEP.")
@click.option(
    "--spin",
    type=click.Choice(["full", "fractional"]),
    help="Count nuclear-spin states in full (ExoMol, HITRAN), or as fractions of one (astronomers, JANAF).  "
    "[default: as in the file]",
)
@click.option("--spin-states", type=click.IntRange(1, 10**12), metavar="N", help="Give Π(2I + 1), 4 for H₂O.")
@click.option(
    "--zero",
    type=click.Choice(["lowest", "file"]),
    help="Count the energies in Q from the lowest allowed level, or from the file's zero as ExoMol does.  "
    "[default: lowest]",
)
@click.option(
    "--molar-mass", "molar_mass_g_mol", type=float, metavar="G/MOL", help="S and gef need the mass."
)
@click.option("--max-energy", "max_energy_cm", **_ENERGY, help="Use no listed level above this energy.")
@click.option("--max-j", "max_J", type=click.FloatRange(min=0), metavar="J", help="Use no level of higher J.")
@click.option("--top-up", metavar="water|YAML", help="Add the levels of a Padé rotor, up to dissociation.")
@click.option("--uncertainty", "uncertainty_cm", **_ENERGY, help="Give each level this uncertainty.")
@click.option(
    "--uncertainty-column",
    type=click.IntRange(0, 1000),
    metavar="N",
    help="Read an ExoMol file's uncertainties from this column, or none with 0.  [default: 5, if it fits]",
)
@click.option("--layout", type=click.Choice(["exomol", "bt2", "table"]), help="Read FILE in this layout.")
@table_options
@click.option("--polynomial", is_flag=True, help="Print the fit log Q = Σ aᵢ (log T)ⁱ, not the functions.")
@click.option(
    "--degree", type=click.IntRange(1, 10), default=6, show_default=True, help="Fit to this degree."
)
@folder_option("--paper", "Write the comparison with Vidler and Tennyson (2000) here. It takes no FILE.")
@click.option("--water", type=click.Path(path_type=Path), metavar="BT2", help="Sum this list for --paper.")
@format_option
def command(
    source: str | None,
    temperatures_K: tuple[float, ...],
    span: tuple[str, str, str] | None,
    polynomial: bool,
    degree: int,
    paper: Path | None,
    water: Path | None,
    output_format: str,
    **options: Any,
) -> None:
    """Sum energy levels to Q and thermodynamic functions.

    FILE is an ExoMol .states file, a BT2 list or a table of levels, each perhaps compressed; or a
    YAML file of a linear molecule's constants; or CO or N2, whose constants are bundled.

    \b
    Examples:
      virialflow partition CO -T 25C 1000
      virialflow partition 12C-16O__Li2015.states.bz2 -T 200:2000:10 --format csv
      virialflow partition BT2.txt --top-up water -T 100:6000:100 --polynomial
    """
    from virialflow.files import units
    from virialflow.partition.api import load_levels, partition_function
    from virialflow.partition.functions import polynomial_rows

    if paper:
        from virialflow.partition.paper import reproduce_paper
        from virialflow.report.printed import tally

        if given_options().keys() - {"paper", "water"}:
            raise click.UsageError("--paper takes no FILE, and no option but --water.")
        click.echo(f"{tally(reproduce_paper(paper, water))}: see {paper / 'comparison.csv'}", err=True)
        return
    if water:
        raise click.UsageError("--water goes with --paper.")
    if not source or not (temperatures_K or span):
        raise click.UsageError("Give a FILE and its temperatures (-T), or --paper DIR.")
    temperatures = [*temperatures_K, *(units.TEMPERATURE.parse_range(":".join(span), "K") if span else ())]
    if not polynomial:
        rows = partition_function(source, temperatures, **options).rows()
    else:
        rows = polynomial_rows(load_levels(source, **options), temperatures, degree)
        if output_format == "table":  # the terms nearly cancel, so six digits would not do
            rows = [{**row, "coefficient": f"{row['coefficient']: .14e}"} for row in rows]
    print_rows(rows, output_format)
