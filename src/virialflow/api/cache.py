"""Fits that are made on the spot are kept in the user's cache, under a digest of their input and the code.

A bundled gas as it ships needs none of them, since its fit ships with it.
"""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.files import fits
from virialflow.files.sets import set_to_plain
from virialflow.files.shipped import shipped_set
from virialflow.fitting.best import best_set
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import effects_of, fitted_rows, select_rows
from virialflow.fitting.set_table import possible_sets
from virialflow.gas_data import Gas
from virialflow.progress import working
from virialflow.sets import ParameterSet
from virialflow.store import cache_folder, code_digest, remove_oldest

MOST_FITS = 200


def cached_fit(gas: Gas, name: str, options: FitOptions) -> GasFit:
    """Return a fit that holds one set, and repeat its warnings. A faulty cache is ignored."""
    if fitted := shipped_set(gas, name, options):
        for flag in fitted.flags:
            note(f"{gas.key}, set {name!r}: {flag.message}", flag.kind, gas=gas.key, set=name)
        for caution in fitted.cautions:
            note(caution)
        return GasFit(gas.key, options, select_rows(gas, options), further=(fitted,))
    content = gas.key, gas.molecule, gas.measurements, gas.variations, gas.fit_bounds, name, options
    path = cache_path("fit", (*content, gas.atoms, list(gas.sets)), gas.sets.values())
    rows, result = select_rows(gas, options), None
    with suppress(InputError, OSError):
        result = fits.read_fit(path) if path else None
    if result and result.rows == rows and name in result.sets:
        note(f"{gas.key}: the set {name!r} is taken from {path}")
        for message in result.notes:
            warn(message)
        return result

    from virialflow.fitting.stages import fit_set

    with held_warnings(warn) as messages, working(f"{gas.key}: fitting the set {name!r}"):
        fitted = fit_set(gas, name, options)
    result = GasFit(gas.key, options, rows, notes=tuple(messages), further=(fitted,))
    with suppress(InputError, OSError):
        if path:
            fits.write_fit(path, result)
            remove_oldest_like(path)
    return result


def best_name(gas: Gas, options: FitOptions) -> str:
    """Return the set that `best` stands for in a gas without a saved fit. That may take a fit or two."""
    names = possible_sets(gas, effects_of(fitted_rows(select_rows(gas, options))))
    with held_warnings():  # they come again when the set is used
        return best_set(gas, names, lambda name: cached_fit(gas, name, options).sets[name].agreements)


def cache_path(kind: str, content: object, sets: Iterable[ParameterSet]) -> Path | None:
    """Return the file of a fit, or None if it cannot be kept, as that of a Python function cannot.

    The name depends on the code of virialflow and of its plug-ins, so that an edit to either makes a new fit.
    """
    try:
        plain = [set_to_plain(one) for one in sets]
        folder = cache_folder()
    except (InputError, OSError, RuntimeError):
        return None
    digest = hashlib.sha256(repr((content, plain, code_digest())).encode()).hexdigest()
    return folder / f"{kind}-{digest[:32]}.json"


def remove_oldest_like(newest: Path) -> None:
    """Keep only the newest files of the same kind as one."""
    kind = newest.name.partition("-")[0]
    remove_oldest(newest.parent.glob(f"{kind}-*.json"), MOST_FITS)
