"""The `virialflow` command: finds the subcommands, and turns errors and warnings into plain lines."""

import logging
import pkgutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from virialflow.cli import commands
from virialflow.errors import NOTES, InputError, VirialflowWarning
from virialflow.progress import showing_progress

BAD_INPUT = 2
_PACKAGE = Path(__file__).parents[1]


def _modules() -> dict[str, str]:
    """Return the module of each subcommand: the core's, and each paper's `command` or `NAME_command`."""
    core = {m.name: f"{commands.__name__}.{m.name}" for m in pkgutil.iter_modules(commands.__path__)}
    papers = {
        path.stem.removesuffix("command") or path.parent.name: f"virialflow.{path.parent.name}.{path.stem}"
        for path in _PACKAGE.glob("*/*command.py")
    }
    return {name.strip("_").replace("_", "-"): module for name, module in (core | papers).items()}


class _Commands(click.Group):
    """Imports a subcommand only when it is called, so that each starts quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(_modules()[cmd_name]).command
        passes_options_on = command.context_settings.get("ignore_unknown_options")
        if not passes_options_on and not any("--verbose" in option.opts for option in command.params):
            _verbose_option(command)
        return command

    def invoke(self, ctx: click.Context) -> object:
        with _plain_lines(ctx.params["about"]), showing_progress():
            try:
                return super().invoke(ctx)
            except InputError as error:
                click.echo(f"error: {error}", err=True)
            except OSError as error:
                if isinstance(error, BrokenPipeError):  # click ends quietly
                    raise
                place = f"{error.filename}: " if error.filename else ""
                click.echo(f"error: {place}{error.strerror or error}", err=True)
            raise click.exceptions.Exit(BAD_INPUT)


def _show_notes(ctx: click.Context, _: click.Parameter, verbose: bool) -> None:
    if verbose:
        ctx.find_root().call_on_close(partial(NOTES.setLevel, NOTES.level))
        NOTES.setLevel(logging.INFO)


_verbose_option = click.option(
    "--verbose",
    is_flag=True,
    expose_value=False,
    is_eager=True,
    callback=_show_notes,
    help="Also print notes on defaults and on the bundled data.",
)


@contextmanager
def _plain_lines(about: str) -> Iterator[None]:
    """Print each of the library's warnings and notes once, as a line on standard error.

    A job of the workflow is `about` a gas, a pair or a paper. That name goes before each warning whose
    fields do not hold it, since a run shows the warnings of all its jobs together.
    """

    @cache
    def say(line: str) -> None:
        click.echo(line, err=True)

    def show_warning(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if isinstance(message, VirialflowWarning):
            named = ("", message.fields.get("gas"), *Path(str(message.fields.get("file", ""))).parts)
            say(f"warning: {message}" if about in named else f"warning: {about}: {message}")
        else:
            show_others(message, category, *place, **more)

    def show_note(record: logging.LogRecord) -> bool:
        say(f"note: {record.getMessage()}")
        return False

    with warnings.catch_warnings(action="always", category=VirialflowWarning):
        show_others, warnings.showwarning = warnings.showwarning, show_warning
        NOTES.addFilter(show_note)
        try:
            yield
        finally:
            NOTES.removeFilter(show_note)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@_verbose_option
@click.option("--about", default="", hidden=True)
@click.version_option(package_name="virialflow")
def main(about: str) -> None:
    """Second virial coefficients of gases: fit, compute and compare with experiment."""
