"""The `PairPolarizability` interface and its models, those of other installed packages included."""

from virialflow.polarizability.base import PairPolarizability
from virialflow.potentials import Registry


def _named_models() -> dict[str, type[PairPolarizability]]:
    from virialflow.polarizability.atoms import AtomsPolarizability

    return {AtomsPolarizability.model: AtomsPolarizability}


# The other models of this package have keys of their own in a set's file, so only their names are reserved.
_MODELS: Registry[PairPolarizability] = Registry(
    PairPolarizability, "model", _named_models, reserved=("point", "sites", "short-range", "table")
)
plugged_in_models, model_named = _MODELS.all, _MODELS.named
