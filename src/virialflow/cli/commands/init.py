"""`virialflow init`: a new project."""

import shlex
from pathlib import Path

import click

from virialflow.cli.common import FOLDER


@click.command()
@click.argument("folder", metavar="DIR", type=FOLDER)
def command(folder: Path) -> None:
    """Make a new project in the folder DIR.

    It gets a commented config, a Slurm profile, and oxygen as an example of a gas of your own, with its
    measurements and a potential to be fitted. Nothing is overwritten.
    """
    from virialflow.pipeline.project import create_project

    for path in create_project(folder):
        click.echo(path)
    click.echo(f"\nNext:\n  cd {shlex.quote(str(folder))}\n  virialflow check\n  virialflow run", err=True)
