"""The flags that steer a fit, and the `FitOptions` that they stand for."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from virialflow.cli.common import exponent_option, model_options, stacked, words_option
from virialflow.errors import InputError

if TYPE_CHECKING:
    from virialflow.fitting.options import FitOptions
    from virialflow.parameters import Parameter
    from virialflow.sets import ParameterSet

_QUANTITIES = {"nm": "LENGTH", "Å": "LENGTH", "pm": "LENGTH", "bohr": "LENGTH", "K": "ENERGY"}


search_options = stacked(
    words_option("--fix", "fixed", "NAME=VALUE", "Hold a parameter, such as r0=3.4Å or d1=0.2."),
    words_option("--bound", "bounds", "NAME=LOW:HIGH", "Keep a parameter within bounds."),
    words_option(
        "--prior", "priors", "NAME=MEAN:SD", "Change a prior of a set that has priors, or of a global fit."
    ),
    words_option("--fit-to", "fit_to", "EFFECT", "Fit a set of your own to these effects."),
    words_option("--include-source", "include_sources", "SOURCE", "Use only the rows of these sources."),
    words_option("--exclude-source", "exclude_sources", "SOURCE", "Leave the rows of these sources out."),
    click.option("--robust", is_flag=True, help="Use a loss that outliers hardly move."),
    model_options,
    exponent_option(),
    words_option("--scan", "scan", "NAME=LOW:HIGH:STEP", "Lay the candidates on a grid."),
    words_option("--prune-on", "prune_on", "EFFECT", "Prune on these effects.  [default: dielectric]"),
    click.option(
        "--sse",
        type=click.Choice(["weighted", "plain"]),
        help="Prune by χ² or by plain sums of squares.  [default: weighted]",
    ),
    click.option(
        "--least-s",
        type=float,
        metavar="S",
        help="Keep the shape's factor on the repulsion above this.  [default: 0.1; non-linear 0.3]",
    ),
    click.option("--starts", type=int, metavar="N", help="Search from this many starts.  [default: 12]"),
    click.option("--seed", type=int, metavar="N", help="Draw the starts with this seed.  [default: 0]"),
)


def fit_options(
    own_sets: Iterable["ParameterSet"],
    exponent: float | str | None,
    base: "FitOptions | None" = None,
    **given: Any,
) -> "FitOptions":
    """Return what was typed, laid over any `base`. The parameters of `own_sets` may be given with a unit."""
    from virialflow.fitting.options import HOHLS, FitOptions, Scan

    known = {one.name: one for model in (*own_sets, HOHLS) for one in model.parameters}
    known = {word: one for one in HOHLS.parameters for word in one.aliases} | known  # such as r0 for r0_nm
    fixed, scan = (
        _assigned("--fix", given.pop("fixed"), "VALUE", known),
        _assigned("--scan", given.pop("scan"), "LOW:HIGH:STEP", known),
    )
    given |= {
        "repulsion_exponent": exponent,
        "fixed": {name: value for name, (value,) in fixed.items()},
        "scan": {name: Scan(*values) for name, values in scan.items()},
        "bounds": _assigned("--bound", given["bounds"], "LOW:HIGH", known),
        "priors": _assigned("--prior", given["priors"], "MEAN:SD", known),
    }
    base = base or FitOptions()
    given |= {name: getattr(base, name) | given[name] for name in ("fixed", "bounds", "priors", "scan")}
    given["robust"] = given["robust"] or None  # a flag that is absent changes nothing
    return replace(
        base, **{name: value for name, value in given.items() if value is not None and value != ()}
    )


def _assigned(
    flag: str, words: Sequence[str], form: str, known: Mapping[str, "Parameter"]
) -> dict[str, list[float]]:
    """Read words such as `d1=0:0.4` or `r0=3.4Å`, in which `form` says how many numbers there are."""
    from virialflow.files import units

    assigned: dict[str, list[float]] = {}
    for word in words:
        name, _, numbers = (part.strip() for part in word.partition("="))
        owner, mark, name = name.rpartition(":")  # in a global fit, CO2:d1 is that gas's own
        one = known.get(name) or known.get(name.casefold())
        parse: Callable[[str], float] = float
        if one and one.unit in _QUANTITIES and not re.fullmatch(r"[-+.:\deE]*", numbers):
            parse = partial(getattr(units, _QUANTITIES[one.unit]).parse, to=one.unit)
        try:
            values = [parse(number) for number in numbers.split(":")]
        except ValueError:
            values = []
        if len(values) != len(form.split(":")):
            raise InputError(f"{flag} takes NAME={form}, not {word!r}")
        if (name := owner + mark + (one.name if one else name)) in assigned:
            raise InputError(f"{flag} names {name} twice")
        assigned[name] = values
    return assigned
