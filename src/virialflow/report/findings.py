"""All that the report says of one gas, and the names that it gives to effects, parameters and anchors."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle
from urllib.parse import quote

from virialflow.effects.entries import EFFECTS
from virialflow.errors import listed
from virialflow.files.saved import EffectCurves
from virialflow.fitting.results import FittedSet, GasFit
from virialflow.fitting.rows import Row
from virialflow.fitting.set_table import (
    PRESSURE,
    SET_TABLE,
)
from virialflow.fitting.verdicts import GasSummary
from virialflow.gas.components import Component
from virialflow.gas_data import Gas
from virialflow.parameters import Parameter
from virialflow.report.style import COLOURS
from virialflow.wording import axis_label, literal, math_symbol

_TABLE_COLOURS = (COLOURS[1], COLOURS[0], COLOURS[3], "#332288", COLOURS[2], "#44AA99")
_SET_COLOURS = dict(zip(SET_TABLE, cycle(_TABLE_COLOURS)))
_OTHER_COLOURS = (*COLOURS[4:6], "#882255", "#999933", "#661100")
_TITLES = {"kerr": "Kerr effect", "scattering": "Light scattering", "third_pressure": "Third virial"}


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
        if self.fit.joint_is_pressure:
            names.pop(PRESSURE, None)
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


def title_of(effect: str) -> str:
    """Return an effect's name for a heading, with its symbol.

    >>> title_of("dielectric"), title_of("kerr"), title_of("dB_dT")
    ('Dielectric, B_ε', 'Kerr effect, B_K', 'dB/dT')
    """
    entry = EFFECTS[effect]
    title = _TITLES.get(effect, effect.replace("_", " ").capitalize())
    return f"{title}, {entry.symbol}" if entry.columns else entry.symbol


def symbols_of(effects: Iterable[str]) -> str:
    """Return the symbols of some effects, as in a sentence."""
    return listed(EFFECTS[effect].symbol for effect in effects)


def axis_symbol(effect: str) -> str:
    """Return an effect's symbol for a figure."""
    return math_symbol(EFFECTS[effect].symbol)


def parameter_axis(parameter: Parameter) -> str:
    """Return a parameter's symbol over its unit, for a figure."""
    return axis_label(literal(parameter.symbol), parameter.unit)


def with_symbols(message: str, parameters: Iterable[Parameter]) -> str:
    """Return a flag's message as a sentence, with the parameters' symbols for their names."""
    symbols = {one.name: one.symbol for one in parameters}
    text = re.sub(r"\w+(?:[.\-]\w+)*", lambda word: symbols.get(word[0], word[0]), message)
    return re.sub(r"(?<= )-(?=\d)", "−", text) + "."


def clipped(text: str, most: int) -> str:
    """Return a user's text for a figure: on one line, of limited length, and never as mathematics."""
    line = " ".join(text.split())
    return literal(line if len(line) <= most else f"{line[: most - 1]}…")


def anchor_of(gas: str, effect: str = "") -> str:
    """Return the anchor of a gas or of one of its effects, which no other name can give."""
    return "/".join(filter(None, ("gas", quote(gas, safe=""), effect)))
