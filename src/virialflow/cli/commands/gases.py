"""`virialflow gases`: the bundled gases, their sets and their data."""

import textwrap
from typing import TYPE_CHECKING

import click

from virialflow.cli.common import format_option, print_rows

if TYPE_CHECKING:
    from virialflow.gas_data import Gas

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
    from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
    from virialflow.errors import held_warnings, listed, note
    from virialflow.files.folders import bundled, shipped
    from virialflow.files.gases import bundled_gases, load_gas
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
            row: dict[str, object] = {"gas": gas.key, "name": gas.molecule.name, "best": _best(gas, names)}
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


def _best(gas: "Gas", names: list[str]) -> str:
    """Return the set that `best` stands for, or both candidates where only a new fit could tell."""
    from virialflow.effects.entries import EFFECTS
    from virialflow.files.shipped import shipped_set
    from virialflow.fitting.best import best_set, contenders
    from virialflow.fitting.options import FitOptions

    candidates = contenders(gas, names)
    has_electromagnetic_data = any(one.electromagnetic and gas.has_measured(e) for e, one in EFFECTS.items())
    if len(candidates) == 1 or not has_electromagnetic_data:
        return candidates[0]
    verdicts = {name: one.agreements for name in candidates if (one := shipped_set(gas, name, FitOptions()))}
    try:
        return best_set(gas, names, verdicts.__getitem__)
    except KeyError:  # a fit does not ship, as for a gas that was added to a clone
        return "/".join(candidates)
