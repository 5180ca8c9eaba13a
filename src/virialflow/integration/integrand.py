"""The terms of some effects, on any batch of configurations.

A channel is one effect at one wavelength. Its terms that depend on R and T in the same way are integrated
together as one entry. Entries are summed into outputs, and outputs into the named terms that a user sees.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.effects.system import Dimer, Form, Shapes, System
from virialflow.molecule.tensors import euler_axes
from virialflow.polarizability.base import Configurations, PairPolarizability
from virialflow.potentials.base import OrientedPair, PointCharges, Potential

NO_DISTANCES = np.empty((0, 0))


class Channel(NamedTuple):
    """An effect at a wavelength."""

    effect: str
    wavelength_nm: float | None


class Summand(NamedTuple):
    """All the terms of a channel that have one name and one form."""

    channel: int
    name: str
    form: Form

    @property
    def nameless(self) -> "Summand":
        """The summand of all the channel's terms that have this form."""
        return Summand(self.channel, "", self.form._replace(order=0))


class Output(NamedTuple):
    """All the terms of a channel that have one name, and the same strengths as their factor."""

    channel: int
    name: str
    strengths: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Integrand:
    """The terms of some channels. Unless `by_term`, the terms of one form are summed at once.

    An engine that integrates a potential piece by piece gives the `shapes` of its pieces.
    """

    system: System
    channels: tuple[Channel, ...]
    polarizability: PairPolarizability
    by_term: bool
    shapes: Shapes | None = None

    def coefficients(
        self, at: Configurations, potential: Potential | None = None, energies: Array | None = None
    ) -> dict[Summand, Array]:
        """Return c for every term, zero or not. Only the quantum terms need the potential."""
        dimer = Dimer(self.system, at, self.shapes or potential or _NO_FORCES, self.polarizability, energies)
        coefficients: dict[Summand, Array] = {}
        for index, (effect, wavelength_nm) in enumerate(self.channels):
            for name, form, coefficient in EFFECTS[effect].terms(dimer, wavelength_nm):
                key = Summand(index, name, form)
                key = key if self.by_term else key.nameless
                coefficients[key] = coefficients[key] + coefficient if key in coefficients else coefficient
        return coefficients

    def on_orientations(self, pair: OrientedPair) -> list[Array]:
        """Return c(Ω) of each of the `entries`, none of which may depend on the distance."""
        coefficients = self.coefficients(Configurations(pair, self.system.max_order, NO_DISTANCES))
        return [coefficients[entry] for entry in self.entries]

    @cached_property
    def pieces(self) -> list[str]:
        """The names of the pieces of the potential."""
        return list(self.shapes(OrientedPair.at_random(self.system.molecules, 1))) if self.shapes else []

    @cached_property
    def entries(self) -> list[Summand]:
        """The terms that are not identically zero, by channel and order.

        They are found from a few configurations, and the same ones barely nudged. A true term hardly
        notices the nudge. One that cancels exactly is rounding noise, and does.
        """
        angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 3, 16))
        first, second = (euler_axes(*own) for own in np.concatenate([angles, angles + 1e-7], axis=-1))
        distances = np.outer(np.geomspace(0.2, 1.5, 8), np.repeat([1, 1 + 1e-7], 16))
        dumbbell = PointCharges(np.array([[0.01, 0.02, 0.03], [0.0, 0.0, 0.0]]), np.array([1.0, -1.0]))
        pair = OrientedPair(self.system.molecules, (first, second))
        at = Configurations(pair, self.system.max_order, distances, 0.3, (dumbbell, dumbbell))
        entries = []
        for entry, coefficient in self.coefficients(at).items():
            values = np.nan_to_num(coefficient if entry.form.sampled else np.broadcast_to(coefficient, 32))
            before, after = values.reshape(-1, 2, 16).swapaxes(0, 1)
            effect = EFFECTS[self.channels[entry.channel].effect]
            from_forces = entry.form.sampled and not effect.electromagnetic
            if from_forces or np.abs(after - before).max() < 1e-3 * np.abs(before).max():
                entries.append(entry)
        return sorted(entries, key=lambda entry: (entry.channel, entry.form.power, entry.name))

    @cached_property
    def outputs(self) -> list[Output]:
        """What the integrals are summed into."""
        return list(dict.fromkeys(Output(e.channel, e.name, e.form.strengths) for e in self.entries))

    @cached_property
    def output_of(self) -> list[int]:
        """The output of each entry."""
        places = {output: index for index, output in enumerate(self.outputs)}
        return [places[Output(e.channel, e.name, e.form.strengths)] for e in self.entries]

    @cached_property
    def strength_powers(self) -> Array:
        """The power `[output, strength]` to which each strength of the polarizability scales each output."""
        return np.reshape([output.strengths or (0, 0, 0) for output in self.outputs], (-1, 3)).astype(float)

    @cached_property
    def temperature_powers(self) -> int:
        """One more than the highest power of 1/T in any term."""
        return 1 + max((entry.form.temperature_power for entry in self.entries), default=0)

    @cached_property
    def layout(self) -> dict[Channel, "Layout"]:
        """Where the outputs of each channel lie, and how they sum to its terms."""
        layouts, start = dict.fromkeys(self.channels, Layout(slice(0), [], {}, None)), 0
        for channel, group in groupby(self.outputs, lambda output: output.channel):
            own = list(group)
            names = list(dict.fromkeys(output.name for output in own))
            orders = {e.name: e.form.order for e in self.entries if e.channel == channel}
            merging = np.array([[output.name == name for output in own] for name in names], dtype=float)
            layouts[self.channels[channel]] = Layout(
                slice(start, start + len(own)), names, orders, merging if len(own) > len(names) else None
            )
            start += len(own)
        return layouts


class Layout(NamedTuple):
    """The outputs of one channel, and the terms that they sum to."""

    outputs: slice
    names: list[str]
    orders: dict[str, int]  # of each term, in the series that `max_order` cuts off
    merging: Array | None  # [term, output]; None if each output is a term


@dataclass(frozen=True)
class _NoForces(Potential):
    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        return np.zeros(distances_nm.shape)


_NO_FORCES = _NoForces()
integrand_for = lru_cache(maxsize=256)(Integrand)
