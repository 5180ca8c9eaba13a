"""Fit the k₁₂ that ship in molecules/pairs/fitted.json. `python -m recipes.fits` does so after the gases."""

from collections.abc import Iterator

from virialflow.api.descriptions import Pair, Species
from virialflow.api.resolve import load, resolve
from virialflow.api.unlike import UnlikePair, write_shipped_k12
from virialflow.errors import held_warnings
from virialflow.files.bundled_facts import bundled_pairs


def pairs_to_fit() -> Iterator[UnlikePair]:
    """Yield each pair that has bundled B₁₂ but no curve, with the sets that `best` gives it."""
    for names in bundled_pairs():
        pair = resolve(load(Pair(*(Species(name, "best") for name in names), k12=0))).pair(0, 1)
        if not pair.binary.curve:
            yield UnlikePair((pair.members[0], pair.members[1]), pair.binary, is_best=True)


def fit_pairs() -> None:
    """Fit and save them all."""
    with held_warnings():
        write_shipped_k12(pairs_to_fit())
