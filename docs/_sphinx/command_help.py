"""Fills `commands.md` with the help of every command, exactly as a terminal shows it."""

import click
from sphinx.application import Sphinx

from virialflow.cli.main import main

WIDTH = 86  # characters, which fit the page


def _section(context: click.Context) -> str:
    """Return the help of one command, followed by that of its subcommands."""
    command = context.command
    text = f"## {context.command_path}\n\n````text\n{context.get_help()}\n````\n\n"
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        if not (inner := command.get_command(context, name)).hidden:
            text += _section(click.Context(inner, context, name, **inner.context_settings))
    return text


def _read(_app: Sphinx, page: str, source: list[str]) -> None:
    if page == "commands":
        context = click.Context(main, info_name="virialflow", terminal_width=WIDTH, **main.context_settings)
        source[0] = f"# Commands\n\nThis is what `--help` prints for each command.\n\n{_section(context)}"


def setup(app: Sphinx) -> None:
    """Write the page as it is read."""
    app.connect("source-read", _read)
