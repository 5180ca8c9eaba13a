"""The `PairPolarizability` interface and its models, those of other installed packages included."""

from virialflow.polarizability.base import PairPolarizability
from virialflow.potentials import Registry

# The models of this package have keys of their own in a set's file, so only their names are reserved.
_MODELS: Registry[PairPolarizability] = Registry(
    PairPolarizability, "model", dict, reserved=("point", "sites", "short-range", "table")
)
plugged_in_models, model_named = _MODELS.all, _MODELS.named
