"""Make anew all that ships already fitted: `python -m recipes.fits [GAS ...]`, by default for every gas.

That is each gas's `fitted.json`, the pairs' k₁₂, and `verdicts.csv`, from which the report's counts follow.
Run it after any change to a gas's files, to the model of `atoms` or to its constants.
"""

from dataclasses import replace

import click

from recipes.pairs import fit_pairs
from virialflow.errors import held_warnings
from virialflow.files.folders import bundled, default_gases, shipped
from virialflow.files.gases import load_gas
from virialflow.files.shipped import shipped_judgements, write_judgements, write_shipped
from virialflow.fitting import stages
from virialflow.fitting.best import best_set
from virialflow.fitting.counts import Judgement, judgements
from virialflow.fitting.options import FitOptions
from virialflow.fitting.predictions import predict
from virialflow.fitting.results import FittedSet, GasFit
from virialflow.fitting.rows import effects_of, select_rows
from virialflow.fitting.set_table import ATOMS, possible_sets
from virialflow.fitting.values import converged_values, tolerance_for
from virialflow.fitting.verdicts import summarize
from virialflow.gas.components import resolve_set
from virialflow.gas_data import Gas
from virialflow.pipeline.config import Config


def fitted_sets(gas: Gas) -> GasFit:
    """Fit `atoms`, which unlike pairs need, and any other set that the choice of `best` needs."""
    rows, sets = select_rows(gas), dict[str, FittedSet]()

    def fitted(name: str) -> FittedSet:
        if name not in sets:
            sets[name] = stages.fit_set(gas, name)
        return sets[name]

    fitted(ATOMS)
    best_set(gas, possible_sets(gas, effects_of(rows)), lambda name: fitted(name).agreements)
    return GasFit(gas.key, FitOptions(), rows, further=tuple(sets.values()))


def judged(gas: Gas, fit: GasFit) -> list[Judgement]:
    """Judge the best set as the report does, without the other sets, the curves and the figures."""
    best = resolve_set(gas, "best", fit)
    name, whole = best.set_name, best.parameter_set
    if best.fitted:
        predictions = predict(gas, replace(fit, further=(best.fitted,)))
        return judgements(summarize(gas, fit, {name: best.fitted}, {}), name, predictions)
    system, tolerance = (
        fit.options.system(gas.molecule, None, whole),
        tolerance_for(whole, fit.options.tolerance),
    )
    rows = [row for row in fit.rows if row.effect in Config().effects]
    computed = converged_values(system, whole, rows, tolerance)
    values = {effect: {name: computed[[row.effect == effect for row in rows]]} for effect in effects_of(rows)}
    return judgements(summarize(gas, fit, {name: whole}, values), name, ())


@click.command()
@click.argument("gases", nargs=-1, type=click.Choice(list(shipped())))
def main(gases: tuple[str, ...]) -> None:
    """Fit the bundled gases anew, in molecules/."""
    for key in gases or shipped():
        with held_warnings():
            gas = load_gas(bundled("molecules") / key)
            write_shipped(gas, (fit := fitted_sets(gas)).further)
            if key in default_gases():
                others = [one for one in shipped_judgements() if one.gas != key]
                write_judgements([*others, *judged(gas, fit)])
        click.echo(f"{key}: best is {resolve_set(gas, 'best', fit).set_name}")
    fit_pairs()


if __name__ == "__main__":
    main()
