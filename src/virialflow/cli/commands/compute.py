"""`virialflow compute`: the virial coefficients of a gas, a pair or a mixture."""

from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import (
    ListCommand,
    budget_option,
    file_option,
    format_option,
    is_verbose,
    print_rows,
    words_option,
)
from virialflow.cli.gas_options import gas_options, take_gas


@click.command(cls=ListCommand)
@gas_options
@words_option("--effect", "effects", "EFFECT", "Choose the effects to compute.  [default: the first five]")
@click.option("--first", is_flag=True, help="Add the first virial coefficients.")
@click.option("--terms", is_flag=True, help="List each coefficient's terms after its total.")
@budget_option
@file_option("--plot", help="Also draw the results and the measurements, as PNG, PDF or SVG.")
@format_option
def command(
    effects: tuple[str, ...],
    terms: bool,
    budget: bool,
    plot: Path | None,
    output_format: str,
    **settings: Any,
) -> None:
    """Compute virial coefficients, with their errors.

    GAS is a bundled gas's formula or name, a folder, a YAML file, air, or a mixture such as
    N2=0.8,CO2=0.2. The effects are:

    \b
      pressure, dielectric, refractivity, kerr, scattering
      third_pressure, dB_dT, d2B_dT2, acoustic
      joule_thomson, isothermal_joule_thomson
      boyle_temperature, inversion_temperature  (these need no -T)
      A_eps, A_R, A_K, rho_0

    \b
      virialflow compute argon --set best -T 200:400:50 --plot argon.png
      virialflow compute CO2 --r0 4Å --epsilon 190 --shape 0.25 -T 25C --terms
      virialflow compute Ar --effect boyle_temperature
      virialflow compute CO2 --set best -T 300 --effect B_eps --budget
      virialflow compute N2 --with CO2 --set best --fraction 0.2 -T 300
    """
    if budget and terms:
        raise click.UsageError("Give either --budget or --terms; a term has no uncertainty of its own.")
    gas = take_gas(settings)

    from virialflow.api.functions import compute
    from virialflow.api.resolve import measurements_of
    from virialflow.cli.terminal import budget_text, results_text

    if plot:
        from virialflow.report.results import check_format, save_results

        check_format(plot)
    results = compute(gas, effects=" ".join(effects).replace(",", " ").split() or None, **settings)
    if output_format != "table":
        print_rows(results.budget().rows() if budget else results.rows(terms), output_format)
    elif budget:
        click.echo(budget_text(results.budget(), is_verbose()), nl=False)
    else:
        click.echo(results_text(results, terms, is_verbose()), nl=False)
    if plot:
        save_results(plot, results, measurements_of(gas))
