"""`virialflow state`: a gas or a mixture at a given temperature and pressure."""

from collections.abc import Sequence
from typing import Any

import click

from virialflow.cli.common import (
    PRESSURE,
    TEMPERATURE,
    ListCommand,
    budget_option,
    format_option,
    is_verbose,
    list_option,
    print_rows,
)
from virialflow.cli.gas_options import gas_options, take_gas


def _share(word: str) -> float:
    from virialflow.gas.compositions import share_in

    try:
        return share_in(word)
    except ValueError:
        raise click.BadParameter(f"{word!r} is not a number, such as 0.5 or 50%.") from None


@click.command(cls=ListCommand)
@gas_options
@list_option(
    *("-p", "--pressure", "pressure_Pa"),
    type=PRESSURE,
    metavar="P ...",
    help="Give the pressures in Pa, or as 1.5MPa, 1bar, 760Torr or 1:5:1bar.",
)
@click.option("--refractivity", type=float, multiple=True, metavar="X ...", help="Give n − 1 in place of -p.")
@click.option("--permittivity", type=float, multiple=True, metavar="X ...", help="Give ε/ε₀ in place of -p.")
@click.option(
    "--reading-uncertainty",
    type=PRESSURE,
    default=0.0,
    metavar="U",
    help="Give that reading this standard uncertainty.",
)
@click.option(
    "--relative-humidity",
    type=_share,
    multiple=True,
    metavar="H ...",
    help="Add water to air, at this relative humidity: 50% or 0.5.",
)
@list_option(
    *("--dew-point", "dew_point_K"),
    type=TEMPERATURE,
    metavar="T ...",
    help="Add water to air, with this dew or frost point, in K or as 10C.",
)
@click.option(
    "--humidity-uncertainty",
    type=_share,
    default="0",
    metavar="U",
    help="Give the relative humidity this standard uncertainty, as 2%, or the dew point, in K.",
)
@click.option(
    "--over",
    type=click.Choice(["water", "ice"]),
    help="Refer the humidity to this phase.  [default: ice below 0 °C]",
)
@click.option(
    "--measured",
    multiple=True,
    metavar="NAME=VALUE ...",
    help="Replace B, C, beta_a, A_eps, B_eps, A_R, B_R, A_K, B_K, rho_0 or B_rho, as in B=-14.565+-0.027.",
)
@click.option(
    "--third/--no-third", default=None, help="Use the third virial coefficient.  [default: with --set best]"
)
@budget_option
@format_option
def command(measured: tuple[str, ...], budget: bool, output_format: str, **settings: Any) -> None:
    """Give the density and other properties of a real gas.

    GAS is a bundled gas's formula or name, a folder, a YAML file, air, or a mixture such as
    N2=0.8,CO2=0.2. Temperatures and readings pair off, or one of either serves all of the other.
    The set `best` allows in its uncertainties for the error of the model itself; the default sets do not.

    \b
      virialflow state air --set best -T 20C -p 1atm 5MPa
      virialflow state air --set best -T 20C -p 1atm --relative-humidity 50%
      virialflow state N2 --with CO2 --fraction 0.2 --set hohls-1 -T 300 -p 101325
      virialflow state Ar -T 303.15 --refractivity 2.5e-4 --measured B=-14.565+-0.027
    """
    coefficients = _coefficients(measured)
    gas = take_gas(settings)

    from virialflow.api.functions import state
    from virialflow.cli.terminal import budget_text, states_text

    lists = "pressure_Pa", "refractivity", "permittivity", "relative_humidity", "dew_point_K"
    settings |= {name: settings[name] or None for name in lists}
    result = state(gas, settings.pop("temperatures_K"), measured=coefficients, **settings)
    if output_format != "table":
        print_rows(result.budget().rows() if budget else result.rows(), output_format)
    elif budget:
        click.echo(budget_text(result.budget(), is_verbose()), nl=False)
    else:
        click.echo(states_text(result, is_verbose()), nl=False)


def _coefficients(words: Sequence[str]) -> dict[str, tuple[float, float]]:
    from virialflow.files.text import parse_measured

    coefficients: dict[str, tuple[float, float]] = {}
    for word in words:
        name, equals, number = word.partition("=")
        if not equals or name in coefficients:
            raise click.UsageError(f"--measured takes NAME=VALUE, and each name once, not {word!r}.")
        try:
            value, uncertainty = parse_measured(number)
        except ValueError as error:
            raise click.UsageError(f"--measured {name}: {error}") from None
        coefficients[name] = value, uncertainty or 0.0
    return coefficients
