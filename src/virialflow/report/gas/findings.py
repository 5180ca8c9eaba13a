"""All that the report says of one gas."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from virialflow.files.curves import EffectCurves
from virialflow.files.summaries import GasSummary
from virialflow.fitting.results import FittedSet, GasFit
from virialflow.fitting.rows import Row
from virialflow.gas.components import Component
from virialflow.gas_data import Gas
from virialflow.report.style import COLOURS

_SET_COLOURS = {"reference": COLOURS[2], "extended": COLOURS[3], "joint": COLOURS[0], "pressure": COLOURS[1]}
_OTHER_COLOURS = (*COLOURS[4:6], "#882255", "#999933", "#332288")


@dataclass(frozen=True)
class Findings:
    """A gas with its fit, its parameter sets by name, its curves by effect and its summary."""

    gas: Gas
    fit: GasFit
    components: Mapping[str, Component]
    curves: Mapping[str, EffectCurves]
    summary: GasSummary

    @cached_property
    def sets(self) -> dict[str, Component]:
        """The best set, the other fitted sets and the rest; without `pressure` if `joint` is the same fit."""
        names = dict.fromkeys([self.summary.best, *reversed(self.fit.sets), *self.components])
        if self.fit.joint and self.fit.joint.fitted_to == ("pressure",):
            names.pop("pressure", None)
        return {name: self.components[name] for name in names if name in self.components}

    @cached_property
    def fitted(self) -> dict[str, FittedSet]:
        """Those of the sets that were fitted here."""
        return {name: one.fitted for name, one in self.sets.items() if one.fitted}

    @cached_property
    def prominent(self) -> list[str]:
        """The sets that are drawn as solid lines with their bands: the best, and the fitted ones."""
        return [name for name in self.sets if name == self.summary.best or name in self.fitted]

    def rows(self, effect: str) -> list[Row]:
        """Return the measurements of an effect, used or not."""
        return [row for row in self.fit.rows if row.effect == effect]

    def is_undetermined(self, name: str) -> bool:
        """Whether a set is fitted, but not determined."""
        return self.summary.statuses.get(name) == "not determined"

    def colour(self, name: str) -> str:
        """Return the colour that a set has in every figure."""
        others = [one for one in self.gas.parameter_sets if one not in _SET_COLOURS]
        return _SET_COLOURS.get(name) or _OTHER_COLOURS[others.index(name) % len(_OTHER_COLOURS)]
