"""`virialflow fit`: the parameters of a gas, k₁₂ of a pair, or those that many gases share."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from virialflow.cli.common import (
    ListCommand,
    file_option,
    folder_option,
    format_option,
    given_options,
    print_rows,
    reading_options,
    take_reading,
    words_option,
)
from virialflow.cli.fit_options import fit_options, search_options
from virialflow.cli.gas_options import complete_gas
from virialflow.errors import InputError, held_warnings, listed, note, warn
from virialflow.fitting.set_table import (
    BASIC_SETS,
    BEST,
    FITTED_SETS,
    PRESSURE,
    PRIOR_SETS,
    SET_TABLE,
    best_of,
    caveats_on_predictions,
)

if TYPE_CHECKING:
    from virialflow.files.measurements import ReadOptions
    from virialflow.files.writing import TableRow
    from virialflow.fitting.cross import CrossFit
    from virialflow.fitting.options import FitOptions
    from virialflow.fitting.results import FittedSet, GasFit
    from virialflow.gas_data import Gas
    from virialflow.sets import ParameterSet

GLOBAL_OPTIONS = (  # those that serve with --global
    *("global_file", "predict", "output", "plot", "fixed", "bounds", "priors", "fit_to", "include_sources"),
    *(
        "exclude_sources",
        "robust",
        "quantum",
        "tolerance",
        "max_order",
        "least_s",
        "starts",
        "seed",
        "exponent",
    ),
)


@click.command(cls=ListCommand)
@click.argument("molecule", required=False, shell_complete=complete_gas)
@click.option(
    "--set",
    "sets",
    multiple=True,
    metavar="NAME|FILE ...",
    help=f"Fit only these sets: {', '.join(FITTED_SETS)}, best, or a file that lists `fit`. "
    "With --with, hold the two gases at these sets.",
)
@words_option("--adjust", "adjust", "NAME", "Fit these parameters of a set of your own, such as O.sigma.")
@file_option("--data", multiple=True, help="Fit these measurements, in place of the gas's own.")
@reading_options
@search_options
@click.option(
    "--predict",
    is_flag=True,
    help="Also leave each effect out in turn, and predict it; with --global, each gas.",
)
@click.option(
    "--compare-walls", is_flag=True, help="Give only χ² of B(T), with the exponent at 12 and fitted."
)
@click.option(
    "--with",
    "partner",
    metavar="MOLECULE",
    shell_complete=complete_gas,
    help="Fit k12 of this pair to the B12 in --data.",
)
@file_option("--global", "global_file", help="Fit the shared parameters of the gases that this file names.")
@folder_option("--output", "Save the results here.")
@file_option("--plot", help="Draw the measurements and the fit in this PNG, PDF or SVG file.")
@format_option
def command(
    molecule: str | None,
    global_file: Path | None,
    data: tuple[Path, ...],
    compare_walls: bool,
    predict: bool,
    partner: str | None,
    sets: tuple[str, ...],
    adjust: tuple[str, ...],
    output: Path | None,
    plot: Path | None,
    output_format: str,
    **settings: Any,
) -> None:
    """Fit a potential's parameters, with their errors.

    MOLECULE is a bundled gas's name, a folder or a YAML file. By default, Hohls's R₀, ε/k and shape factors
    are fitted twice: the set `pressure` to B(T), and the set `joint` to every effect that has data.

    \b
      virialflow fit N2 --set atoms extended --plot fit.png
      virialflow fit CO2 --data lab.csv --robust --bound d1=0.1:0.3 --output results/CO2
      virialflow fit CO2 --set my-sites.yaml
      virialflow fit CO2 --set CO2.pm --adjust O.sigma O.epsilon_K C.epsilon_K
      virialflow fit SF6 --compare-walls
      virialflow fit Ar --with N2 --data B12.csv
      virialflow fit --global alkanes.yaml --predict --output alkanes
    """
    if global_file is not None:
        _fit_global(global_file, predict, output, plot, output_format, settings)
        return
    if molecule is None:
        raise click.UsageError("Missing argument 'MOLECULE'; give a gas, or --global FILE.")
    if (partner is not None) + compare_walls + predict > 1:
        raise click.UsageError("Give at most one of --with, --compare-walls and --predict.")
    if adjust and (partner is not None or compare_walls):
        raise click.UsageError("--adjust has no effect with --with or --compare-walls.")
    if sets and compare_walls:
        raise click.UsageError("--set has no effect with --compare-walls.")
    if sets and partner is None and settings["exponent"] and not {*BASIC_SETS} & {*sets}:
        raise click.UsageError(f"--exponent is for the sets {listed(BASIC_SETS)}; use --fix or --prior.")
    if predict and output is None and output_format != "table":
        raise click.UsageError(
            "With CSV or JSON, --predict needs --output, where it writes predictions.json."
        )

    from virialflow.files.gases import load_gas
    from virialflow.files.writing import write_csv
    from virialflow.fitting import stages
    from virialflow.pipeline import fit as job

    reading = take_reading(settings)
    if plot is not None:
        from virialflow.report.results import check_format, save_fit

        check_format(plot)
    if partner is not None:
        cross, row = _fit_pair((molecule, partner), sets, data, reading, settings)
        name, drawn, outliers = "k12.csv", [cross.fitted], job.outlier_rows(cross.outliers)
    elif compare_walls:
        gas = load_gas(molecule, data, reading)
        comparison = stages.compare_walls(gas, fit_options([], **settings))
        name, row, outliers = "walls.csv", job.wall_row(comparison), []
        drawn = [replace(comparison.twelve, name="n = 12"), replace(comparison.free, name="n fitted")]
    else:
        gas, names = _with_sets(load_gas(molecule, data, reading), sets)
        gas, names = _with_adjustable(gas, names, adjust)
        result = _fit_gas(
            gas, names, fit_options(gas.sets.values(), **settings), predict, output, output_format
        )
        if plot is not None:
            save_fit(plot, _distinct(result), gas.key)
        return
    if output is not None:
        write_csv(output / name, [row])
    if plot is not None:
        save_fit(plot, drawn, molecule if partner is None else f"{molecule} with {partner}")
    shown = {key: cell for key, cell in row.items() if key != "flags" or output_format != "table"}
    _print_tables([[shown], outliers], output_format)


def _with_sets(gas: "Gas", given: Sequence[str]) -> tuple["Gas", list[str]]:
    """Return the gas with the sets of some files as its own, and the name that each word stands for."""
    from virialflow.files.sets import read_set

    known, names = {BEST, *SET_TABLE, *gas.parameter_sets}, []
    for word in given:
        name = word
        if word not in known and ((path := Path(word)).suffix or path.exists()):
            name = path.name if path.stem in known else path.stem
            gas = replace(gas, parameter_sets={**gas.parameter_sets, name: read_set(path, gas.molecule)})
        names.append(name)
    return gas, names


def _with_adjustable(gas: "Gas", names: list[str], adjust: Sequence[str]) -> tuple["Gas", list[str]]:
    """Give each named set of the gas's own the parameters to fit: `adjust`, its own list, or a default."""
    from virialflow.files.sets import with_something_to_fit

    if not gas.molecule.polarizability_is_known:  # a force field alone has just its own sites
        names = [name for name in names if name in gas.sets] or list(gas.sets)
    own = {name: gas.sets[name] for name in names if name in gas.sets}
    if adjust and not own:
        raise click.UsageError("--adjust needs a set of your own, by --set.")
    own = {
        name: replace(one, fit=tuple(adjust)) if adjust else with_something_to_fit(one, name)
        for name, one in own.items()
    }
    changed = {name: one for name, one in own.items() if one != gas.sets[name]}
    return replace(gas, parameter_sets={**gas.parameter_sets, **changed}), names


def _fit_gas(
    gas: "Gas",
    names: Sequence[str],
    options: "FitOptions",
    predict: bool,
    output: Path | None,
    output_format: str,
) -> "GasFit":
    from virialflow.files import fits
    from virialflow.fitting import stages
    from virialflow.fitting.best import best_in
    from virialflow.fitting.predictions import predict as left_out
    from virialflow.pipeline import fit as job

    if options.priors and not {BEST, *PRIOR_SETS} & {*names}:
        raise click.UsageError(f"--prior has no effect without --set {' or '.join(PRIOR_SETS)}.")
    result = stages.fit(gas, options, names)
    if not result.sets:
        raise InputError(f"{gas.key} has no usable measurements; give some with --data")
    if BEST in names and (best := best_in(gas, result)) not in result.sets:
        message = f"the best set, {best!r}, has nothing to fit, so {best_of(result.sets)!r} is fitted"
        warn(f"{gas.key}: {message}", "default set", gas=gas.key, set=best_of(result.sets))
    predictions = left_out(gas, result) if predict else ()
    if predict and not predictions:
        message = f"{gas.key}: only one effect is fitted, so none can be left out and predicted"
        warn(message, "left out", gas=gas.key)
    if output is not None:
        fits.write_results(output, result)
        if predict:
            fits.write_predictions(output / fits.PREDICTIONS, gas.key, predictions)
    sets = _distinct(result)
    if output_format != "table":
        print_rows(fits.parameter_rows(result), output_format)
    else:
        tables = [job.estimate_rows(sets), job.agreement_rows(gas, result, sets)]
        _print_tables(
            [*tables, job.outlier_rows(sets[-1].outliers), job.prediction_rows(predictions)], "table"
        )
        if result.joint and len(result.joint.agreements) > 1:
            click.echo(
                f"\nThe set 'joint' scores {result.joint.score:.3g} (1 is perfect, 2 is at the error bars)."
            )
    for fitted in sets:
        for flag in fitted.flags:
            if flag.kind in stages.QUIET and (flag.kind, output_format) != ("not linear", "table"):
                click.echo(f"note: set '{fitted.name}': {flag.message}", err=True)
    for caveat in caveats_on_predictions(one.set for one in predictions):
        click.echo(f"note: {caveat}", err=True)
    return result


def _distinct(result: "GasFit") -> list["FittedSet"]:
    """Return the fitted sets, less a `joint` that is the set `pressure`."""
    return [
        one
        for one in result.sets.values()
        if not (result.joint_is_pressure and result.pressure and one is result.joint)
    ]


def _fit_pair(
    words: tuple[str, str],
    sets: Sequence[str],
    data: Sequence[Path],
    reading: "ReadOptions",
    settings: dict[str, Any],
) -> tuple["CrossFit", "TableRow"]:
    from virialflow.api.cache import best_name, cached_fit
    from virialflow.api.descriptions import Pair, Species
    from virialflow.api.resolve import load, resolve
    from virialflow.files.gases import load_gas
    from virialflow.files.measurements import read_measurements
    from virialflow.fitting.best import sets_of
    from virialflow.fitting.cross import fit_k12
    from virialflow.gas.components import resolve_set

    if not data or len(sets) > 2:
        raise click.UsageError("--with needs the measured B12 in --data, and one --set or one for each gas.")
    if any(settings[name] for name in ("fixed", "bounds", "scan", "priors", "fit_to")):
        raise click.UsageError("--fix, --bound, --scan, --prior and --fit-to have no effect with --with.")
    options, chosen = fit_options([], **settings), sets or [PRESSURE]
    pure = replace(options, include_sources=(), exclude_sources=(), robust=False)
    (first, (one,)), (second, (other,)) = (
        _with_sets(load_gas(word), [name]) for word, name in zip(words, (chosen[0], chosen[-1]), strict=True)
    )
    measurements = [row for path in data for row in read_measurements(path, reading, pair=(first, second))]
    curve = None
    if one == other == BEST:  # the pair has a model of its own, and k₁₂ holds only for that
        with held_warnings():  # they come again when the sets are fitted
            pair = resolve(load(Pair(Species(first, BEST), Species(second, BEST), k12=0))).pair(0, 1)
        (one, other), curve = (member.set_name for member in pair.members), pair.binary.curve
    one, other = (
        best_name(gas, pure) or PRESSURE if name == BEST else name
        for gas, name in ((first, one), (second, other))
    )

    def held(gas: "Gas", name: str) -> "FittedSet | ParameterSet":
        if name in gas.sets and not gas.sets[name].fit:
            return gas.sets[name]
        if name not in gas.sets and name in sets_of(gas, None):  # it needs no data, and there are none
            return resolve_set(gas, name).parameter_set
        with held_warnings(note if gas.bundled_data else warn):
            return cached_fit(gas, name, pure).sets[name]

    result = fit_k12(
        (first, second), (held(first, one), held(second, other)), measurements, options, curve=curve
    )
    return result, {**result.rows()[0], "set": one, "partner_set": other}


def _fit_global(
    path: Path,
    predict: bool,
    output: Path | None,
    plot: Path | None,
    output_format: str,
    settings: dict[str, Any],
) -> None:
    given = given_options()
    if "molecule" in given:
        raise click.UsageError("--global takes no MOLECULE; its file names the gases.")
    if unused := [flag for name, flag in given.items() if name not in GLOBAL_OPTIONS]:
        raise click.UsageError(f"{listed(unused)} cannot be used with --global.")

    from virialflow.api.global_fit import members_in, problem_in
    from virialflow.files.global_fits import read_global_file, write_fit
    from virialflow.fitting.global_fit.solution import solve, with_predictions
    from virialflow.pipeline import global_fit as job

    if plot is not None:
        from virialflow.report.global_fit import save_gases
        from virialflow.report.results import check_format

        check_format(plot)
    take_reading(settings)
    file = read_global_file(path)
    with held_warnings(warn):
        members = members_in(file)
        # A value with a unit is converted to that of the last set to have it, which here must be the first.
        options = fit_options([one.start for one in reversed(members)], base=file.options, **settings)
        problem = problem_in(file, members, options)
        result = solve(problem, options)
        if predict:
            result = with_predictions(problem, result, options)
    if output is not None:
        write_fit(output, result)
        job.write_report(output, path.stem, result)
    if plot is not None:
        save_gases(plot, result)
    _print_tables(job.printed_tables(result) if output_format == "table" else [result.rows()], output_format)
    remarks = [flag.message for flag in result.flags if flag.kind == "missed effect"]
    remarks += [f"{one.gas} is predicted, but {one.caveat}" for one in result.left_out if one.caveat]
    remarks += caveats_on_predictions(one.set_name for one in members if predict)
    if output_format == "table" and not predict:
        remarks.append("--predict leaves each gas out in turn, and predicts it from the others")
    for remark in remarks:
        click.echo(f"note: {remark}", err=True)


def _print_tables(tables: Sequence[Sequence["TableRow"]], output_format: str) -> None:
    """Print the tables that have rows; CSV and JSON take only the first."""
    for index, rows in enumerate(filter(None, tables if output_format == "table" else tables[:1])):
        if index:
            click.echo()
        print_rows(rows, output_format)
