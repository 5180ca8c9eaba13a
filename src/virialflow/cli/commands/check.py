"""`virialflow check`: a project or a gas, as it was understood."""

from contextlib import chdir
from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import ListCommand, file_option, reading_options, take_reading
from virialflow.cli.gas_options import complete_gas
from virialflow.errors import InputError


@click.command(cls=ListCommand)
@click.argument("given", metavar="[DIR | MOLECULE]", default=".", shell_complete=complete_gas)
@file_option("--data", multiple=True, help="Measurements to read, in place of the gas's own.")
@file_option(
    "--configfile", "config_files", multiple=True, help="Further config files of the project, as for `run`."
)
@reading_options
def command(given: str, data: tuple[Path, ...], config_files: tuple[Path, ...], **settings: Any) -> None:
    """Validate a project or a gas, and show what was understood.

    DIR is a project, by default the current folder. MOLECULE is a bundled gas's name, a gas's folder
    or a YAML file. Nothing is fitted or written.
    """
    from virialflow.files.describe import describe_gas
    from virialflow.files.folders import MOLECULE_FILES

    folder = Path(given)
    if folder.is_dir() and not any((folder / name).exists() for name in MOLECULE_FILES):
        if data or any(settings.values()):
            raise click.UsageError(
                "--data goes with a MOLECULE, as do its options. In a project, the config names the files."
            )
        absolute = [path.absolute() for path in config_files]
        with chdir(folder):
            _check_project(absolute)
    elif config_files:
        raise click.UsageError("--configfile goes with a project, not with a MOLECULE.")
    else:
        click.echo(describe_gas(given, data, take_reading(settings), notes=True).text(), nl=False)


def _check_project(config_files: list[Path]) -> None:
    from virialflow.pipeline.project import check_project, load_project

    project, faults = load_project(config_files), []
    for checked in check_project(project):
        if isinstance(checked, InputError):
            faults.append(str(checked))
        else:
            click.echo(checked.text())
    if faults:
        raise InputError("\nerror: ".join(faults))
    listed = {"Gases": project.gases, "Effects": project.config.effects, "Pairs": project.pairs}
    if waiting := [gas for gas in project.config.build if not project.folders[gas].is_dir()]:
        listed["Yet to be built"] = waiting
    for title, names in listed.items():
        click.echo(f"{title}: {', '.join(names) or 'none'}")
    click.echo("The project is valid.", err=True)
