"""`virialflow thesis`: the steps of `snakemake thesis`."""

from pathlib import Path

import click

from virialflow.cli.common import FOLDER, ListCommand
from virialflow.thesis import GASES, METHODS

_folder = click.argument("folder", metavar="DIR", type=FOLDER)
_gases = click.option(
    "--gas", "gases", type=click.Choice(GASES), multiple=True, help="Take only these gases, not all ten."
)


@click.group()
def command() -> None:
    """Recompute chapter 8 of Hohls's thesis (1997).

    Every calculated value that it prints is marked as reproduced, explained or unexplained.

    \b
    Example:
      virialflow thesis compute results/thesis
      virialflow thesis report results/thesis
    """


@command.command(cls=ListCommand)
@_folder
@_gases
@click.option(
    "--method",
    "methods",
    type=click.Choice(METHODS),
    multiple=True,
    help="Use only her method (as_computed) or only the complete model (converged).",
)
def compute(folder: Path, gases: tuple[str, ...], methods: tuple[str, ...]) -> None:
    """Compute the values into DIR/values.

    A non-linear gas takes a minute or two.
    """
    from virialflow.thesis.calculation import compute_values

    for gas in dict.fromkeys(gases or GASES):
        for method in dict.fromkeys(methods or METHODS):
            compute_values(folder, gas, method)


@command.command(cls=ListCommand)
@_folder
@_gases
def report(folder: Path, gases: tuple[str, ...]) -> None:
    """Write the ledger, figures, tables and page from DIR/values."""
    from virialflow.report.printed import tally
    from virialflow.thesis.report import write_report

    ledger = write_report(folder, [gas for gas in GASES if gas in (gases or GASES)])
    click.echo(f"{tally(ledger)}: see {folder / 'index.html'}", err=True)
