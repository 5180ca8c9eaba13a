"""`virialflow run`: Snakemake, on the workflow that ships with the package."""

import logging
import sys

import click

from virialflow.errors import NOTES


@click.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("arguments", metavar="[TARGET ...] [SNAKEMAKE'S OPTIONS]", nargs=-1, type=click.UNPROCESSED)
@click.option(
    "--verbose",
    count=True,
    help="Print the full log in place of the progress bar. Give it twice for Snakemake's debugging too.",
)
def command(arguments: tuple[str, ...], verbose: int) -> None:
    """Run the workflow on the project in this folder.

    The result is results/report.html. The targets `predictions`, `analyses` and `thesis` add to it.
    All cores are used unless you say otherwise. Every other argument goes on to Snakemake, whose
    options -h lists.

    \b
    Examples:
      virialflow run
      virialflow run --dry-run
      virialflow run analyses --cores 2 --keep-going --config 'gases=[N2,CO2]'
      virialflow run --profile profiles/slurm
    """
    from virialflow.pipeline.faults import require_posix

    require_posix()
    from virialflow.pipeline.launch import run_workflow

    debugging = ["--verbose"] if verbose > 1 else []
    sys.exit(run_workflow([*debugging, *arguments], bool(verbose) or NOTES.isEnabledFor(logging.INFO)))
