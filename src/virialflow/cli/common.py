"""Options and output that the subcommands share."""

import logging
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from virialflow import limits
from virialflow.errors import NOTES, InputError

if TYPE_CHECKING:
    from virialflow.files.measurements import ReadOptions
    from virialflow.files.units import Quantity

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_NUMBER = re.compile(r"[-+−]?\.?\d")  # how one begins

format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="How to print the results.",
)
budget_option = click.option(
    "--budget", is_flag=True, help="List the sources of each uncertainty, with their contributions."
)
FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


def stacked(*options: Decorator) -> Decorator:
    """Return one decorator that adds several options, in their order."""

    def add(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return add


class QuantityType(click.ParamType):  # type: ignore[type-arg]
    """A number with or without a unit, such as 25C, 3.4Å or 5bar. Bare numbers and results are in `unit`.

    `name` is that of a `Quantity` in `files.units`, which is imported only when there is a unit to read.
    """

    def __init__(self, name: str, unit: str, ranges: bool = False) -> None:
        self.name, self.unit, self.ranges = name, unit, ranges

    @property
    def quantity(self) -> "Quantity":
        """What the numbers measure."""
        from virialflow.files import units

        quantity: Quantity = getattr(units, self.name.upper())
        return quantity

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """Return the number or, with `ranges`, the list of numbers that a word stands for."""
        with suppress(ValueError):
            return [float(value)] if self.ranges else float(value)
        if self.ranges and re.search(r"\d(?:[-–,;]|\.\.)", value):
            self.fail(
                f"{value!r} is not a number; write decimals with a point, separate values by spaces, "
                "or give a range as FIRST:LAST:STEP, such as 200:400:50.",
                param,
                ctx,
            )
        try:
            return (self.quantity.parse_range if self.ranges else self.quantity.parse)(value, self.unit)
        except InputError as error:
            self.fail(f"{error}.", param, ctx)


TEMPERATURE = QuantityType("temperature", "K")
PRESSURE = QuantityType("pressure", "Pa")
LENGTH = QuantityType("length", "nm")
ENERGY = QuantityType("energy", "K")


def list_option(*declarations: str, type: QuantityType, **settings: Any) -> Decorator:
    """Return an option of a `ListCommand` that takes quantities and ranges, as one tuple of numbers."""

    def flattened(
        _: click.Context, option: click.Parameter, lists: Sequence[list[float]]
    ) -> tuple[float, ...]:
        limits.require_at_most(sum(map(len, lists)), limits.TEMPERATURES, f"values of {option.opts[0]}")
        return tuple(number for numbers in lists for number in numbers)

    ranged = QuantityType(type.name, type.unit, ranges=True)
    return click.option(*declarations, type=ranged, multiple=True, callback=flattened, **settings)


def _headings(_: click.Context, __: click.Parameter, words: Sequence[str]) -> dict[str, str]:
    headings = {}
    for word in words:
        if not (match := re.fullmatch(r"(.+?)(?<![( ]k)(?<![( ]k )=(.+)", word)):  # but not the = of (k=2)
            raise click.BadParameter(f"{word!r} is not HEADING=NAME, such as 'Bvir=B (L/mol)'.")
        headings[match[1].strip()] = match[2].strip()
    return headings


table_options = stacked(
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_headings,
        metavar="HEADING=NAME ...",
        help="Read a column, by its heading or number, as T, B, u(B) or another name, or ignore it.",
    ),
)
reading_options = stacked(  # `take_reading` gathers them
    click.option(
        "--effect", metavar="EFFECT", help="The effect of a file that names none.  [default: pressure]"
    ),
    click.option(
        "--temperature-unit", metavar="UNIT", help="The unit, K, C or F, of a file that gives none."
    ),
    click.option("--value-unit", metavar="UNIT", help="The unit, such as dm3/mol, of values that have none."),
    click.option(
        "--wavelength",
        "wavelength_nm",
        type=LENGTH,
        metavar="NM",
        help="The wavelength of rows that give none.",
    ),
    table_options,
)


def take_reading(settings: dict[str, Any]) -> "ReadOptions":
    """Remove the values of `reading_options` from a command's settings, and return them as one."""
    from virialflow.files.measurements import ReadOptions

    return ReadOptions(**{field.name: settings.pop(field.name) for field in fields(ReadOptions)})


def _exponent(_: click.Context, option: click.Parameter, word: str | None) -> float | str | None:
    try:
        return word if word is None or word == "fitted" else float(word)
    except ValueError:
        raise InputError(f"{option.opts[0]} takes a number or 'fitted', not {word!r}") from None


def exponent_option(flag: str = "--exponent", hidden: bool = False) -> Decorator:
    """Return the option that gives the exponent of the repulsion as a number or as `fitted`."""
    text = "The exponent n of the n-6 potential's repulsion.  [default: 12]"
    return click.option(flag, callback=_exponent, metavar="N|fitted", help=text, hidden=hidden)


model_options = stacked(  # each is None unless it is given
    click.option(
        "--quantum/--classical",
        default=None,
        help="Include quantum effects in B(T), exactly for atoms and to first order for molecules, or leave "
        "them out.  [default: quantum for He, H2 and a set that says so]",
    ),
    click.option(
        "--tolerance",
        type=float,
        metavar="X",
        help="The relative tolerance of the integrals.  [default: 1e-4; looser for atoms]",
    ),
    click.option(
        "--max-order", type=int, metavar="N", help="The highest power of 1/R in the series.  [default: 15]"
    ),
)


class ListCommand(click.Command):
    """A command whose repeatable options also take a list: ``-T 250 300`` is ``-T 250 -T 300``.

    A list ends at the next option, or at the first word that the option's type does not accept.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Repeat each list's flag before its further values, then parse as usual."""
        lists = {
            flag: option
            for option in self.params
            if isinstance(option, click.Option) and option.multiple and option.nargs == 1
            for flag in option.opts
        }
        args = args if ctx.resilient_parsing else self._with_units(args)
        spread: list[str] = []
        flag = None
        for position, word in enumerate(args):
            if word in lists:
                flag = word
            elif flag and args[position - 1] != flag:
                if _is_value(word, lists[flag], ctx):
                    spread.append(flag)
                else:
                    flag = None
            spread.append(word)
        for flag, count in Counter(word for word in spread if word in lists).items():
            limits.require_at_most(count, limits.TEMPERATURES, f"values of {flag}")
        return super().parse_args(ctx, spread)

    def _with_units(self, args: list[str]) -> list[str]:
        """Join a unit that stands apart, as in ``-T 0 25 C``, to each bare number of its option before it."""
        kinds = {flag: one.type for one in self.params for flag in one.opts}
        joined: list[str] = []
        kind, bare = None, 0  # the last option's type, and how many bare numbers end the words so far
        for word in args:
            if not isinstance(kind, QuantityType) or word in kinds:
                kind, bare = kinds.get(word), 0
            elif _NUMBER.match(word):
                bare = 0 if re.search(r"[^-+\d.:eE]", word) else bare + 1
            elif bare and not os.path.lexists(word) and kind.quantity.fits(word):
                joined[-bare:], bare = [number + word for number in joined[-bare:]], 0
                continue
            else:
                kind = None
            joined.append(word)
        return joined


def _is_value(word: str, option: click.Option, ctx: click.Context) -> bool:
    if word.startswith("-") and not word.replace(".", "", 1)[1:2].isdigit():
        return False
    if "=" in (option.metavar or "") and "=" not in word:
        return False
    if isinstance(option.type, QuantityType):  # a faulty one is still meant as a value, unless it is a file
        with suppress(ValueError):
            return isinstance(float(word), float)
        return bool(_NUMBER.match(word)) and not os.path.lexists(word)
    try:
        option.type.convert(word, option, ctx)
    except click.BadParameter:
        return False
    return True


def print_rows(rows: Sequence[Mapping[str, Any]], output_format: str) -> None:
    """Print results to standard output in the format that `format_option` chose."""
    from virialflow.files.writing import csv_text, json_text, table_text

    text = {"table": table_text, "csv": csv_text, "json": json_text}[output_format](rows)
    click.echo(text, nl=False)


def is_verbose() -> bool:
    """Whether --verbose was given, before the command's name or after it."""
    return NOTES.level == logging.INFO


def folder_option(flag: str, help: str) -> Decorator:
    """Return an option that names a folder to write into."""
    return click.option(flag, type=FOLDER, metavar="DIR", help=help)


def file_option(*declarations: str, help: str, multiple: bool = False) -> Decorator:
    """Return an option that names a file, or several."""
    metavar = "FILE ..." if multiple else "FILE"
    return click.option(*declarations, type=FILE, multiple=multiple, metavar=metavar, help=help)


def words_option(flag: str, name: str, metavar: str, help: str) -> Decorator:
    """Return an option of a `ListCommand` that takes several words."""
    return click.option(flag, name, multiple=True, metavar=f"{metavar} ...", help=help)


def given_options() -> dict[str, str]:
    """Return the flag of each parameter that the user gave, by name, but for --format and --verbose."""
    context = click.get_current_context()
    return {
        name: option.opts[-1]
        for option in context.command.params
        if (name := option.name or "") not in ("output_format", "verbose")
        and context.get_parameter_source(name) is ParameterSource.COMMANDLINE
    }
