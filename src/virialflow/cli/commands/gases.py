"""`virialflow gases`: the bundled gases, their sets and their data."""

import click

from virialflow.cli.common import format_option, print_rows


@click.command()
@format_option
def command(output_format: str) -> None:
    """List the bundled gases, their sets and their data.

    The column `best` names the set that --set best stands for. The last columns count the usable
    measurements of each effect. Besides these gases, `air` names dry air and `He3` helium-3.
    `virialflow check GAS` shows one gas in full.
    """
    from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
    from virialflow.errors import held_warnings, listed, note
    from virialflow.files.folders import bundled
    from virialflow.files.gases import bundled_gases, load_gas
    from virialflow.fitting.rows import effects_of, select_rows, used_rows
    from virialflow.fitting.set_table import FITTED_SETS, best_of, possible_sets

    rows, is_table = [], output_format == "table"
    with held_warnings(note):
        for gas in (load_gas(bundled("molecules") / key) for key in bundled_gases()):
            names = possible_sets(gas, effects_of(measured := select_rows(gas)))
            others = " ".join(name for name in gas.parameter_sets if name != best_of(names))
            sets = {"other sets": others} if is_table else {"sets": " ".join(names)}
            counts = {
                EFFECTS[e].symbol if is_table else e: len(used_rows(measured, [e])) for e in FIVE_EFFECTS
            }
            rows.append({"gas": gas.key, "name": gas.molecule.name, "best": best_of(names)} | sets | counts)
    print_rows(rows, output_format)
    if is_table:
        click.echo(f"Each gas also has the fitted sets {listed(FITTED_SETS)}.")
