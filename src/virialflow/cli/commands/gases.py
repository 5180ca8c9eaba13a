"""`virialflow gases`: the bundled gases, their sets and their data."""

import textwrap

import click

from virialflow.cli.common import format_option, print_rows

WIDTH = 100


@click.command()
@format_option
def command(output_format: str) -> None:
    """List the bundled gases, their sets and their data.

    The column `best` names the set that --set best stands for. The last columns count the usable
    measurements of each effect; "est." marks a gas whose B(T) is only estimated. A gas answers to its
    formula, its name and its refrigerant number. Besides these gases, `air` names dry air and `He3`
    helium-3. `virialflow check GAS` shows one gas in full.
    """
    from virialflow.api.cache import best_name
    from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
    from virialflow.errors import held_warnings, listed, note
    from virialflow.files.folders import bundled, shipped
    from virialflow.files.gases import bundled_gases, load_gas
    from virialflow.fitting.options import FitOptions
    from virialflow.fitting.rows import effects_of, select_rows, used_rows
    from virialflow.fitting.set_table import FITTED_SETS, REFERENCE, possible_sets

    rows, owners, is_table = [], dict[str, list[str]](), output_format == "table"
    with held_warnings(note):
        for gas in (load_gas(bundled("molecules") / key) for key in bundled_gases()):
            names = possible_sets(gas, effects_of(measured := select_rows(gas)))
            for name in gas.parameter_sets:
                owners.setdefault(name, []).append(gas.key)
            counts = {effect: len(used_rows(measured, [effect])) for effect in FIVE_EFFECTS}
            estimates = 0 if gas.has_measured("pressure") else counts["pressure"]
            counts["pressure"] -= estimates
            number = shipped().get(gas.key, {}).get("refrigerant", "")
            row: dict[str, object] = {
                "gas": gas.key,
                "name": gas.molecule.name,
                "best": best_name(gas, FitOptions()),
            }
            if is_table:
                row |= {"also": number if number != gas.key else gas.molecule.formula}
                cells = counts | ({"pressure": "est."} if estimates else {})
                row |= {EFFECTS[effect].symbol: str(cell) for effect, cell in cells.items()}
            else:
                row |= {"sets": " ".join(names), **counts, "estimated_pressure": estimates}
                row |= {"formula": gas.molecule.formula, "refrigerant": number}
            rows.append(row)
    print_rows(rows, output_format)
    if is_table:
        lines = [f"Each gas also has the fitted sets {listed(FITTED_SETS)}."]
        lines += [f"The set {name}: {', '.join(keys)}" for name, keys in owners.items() if name != REFERENCE]
        click.echo("\n".join(textwrap.fill(line, WIDTH, subsequent_indent="  ") for line in lines))
