"""How one molecule, or a pair, answers a field: the dipole and the polarizabilities as series in 1/R."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Final, Literal, NamedTuple

from virialflow.arrays import Array
from virialflow.molecule.properties import Tensor
from virialflow.molecule.tensors import DELTA, T2, T3, T4, OrientedMolecule
from virialflow.polarizability.series import Label, Series
from virialflow.potentials.base import OrientedPair

NOTHING = Series()
STATIC: Final = "static"
Light = float | Literal["static"] | None  # a wavelength in nm; None is the first that a molecule tabulates


class Response(NamedTuple):
    """The dipole, polarizability and hyperpolarizabilities of a molecule or a pair, computed on demand."""

    dipole: Callable[[], Series]
    polarizability: Callable[[Light], Series]
    # β_iji − β_iij/3 for rank 3, and γ_ijij − γ_iijj/3 for rank 4. The first two indices are the light's.
    kerr_hyperpolarizability: Callable[[Light, int], Series]


class Moments(NamedTuple):
    """The dipole μ and a third of the quadrupole Θ, so that the energy is −μ·F − (Θ/3)·∇F."""

    dipole: Series
    third_quadrupole: Series


class Field(NamedTuple):
    """The field F and its gradient at a molecule."""

    strength: Series
    gradient: Series


@dataclass(frozen=True)
class LocalFields:
    """The local field at each molecule, and the dipole that these fields induce in all.

    Each tensor's last index but one is the direction of the unit applied field. It has length 1 if
    the cause is the permanent moments.
    """

    fields: list[Field]
    induced_dipole: Series


@dataclass(frozen=True, eq=False)
class Cluster:
    """One molecule alone, or two with the second at R ẑ from the first."""

    molecules: tuple[OrientedMolecule, ...]
    max_order: int
    _optical: dict[float | None, LocalFields] = field(default_factory=dict, init=False)

    def response(self) -> Response:
        """Return all that the effects ask of the cluster."""

        def local(light: Light) -> LocalFields:
            return self.static if light == STATIC else self.optical(light)

        def kerr_hyperpolarizability(light: Light, rank: int) -> Series:
            whole = self.hyper_response(local(light), local(light), *[self.static] * (rank - 2))
            crossed, plain = ("ijin->jn", "iijn->jn") if rank == 3 else ("ijijn->n", "iijjn->n")
            return whole.indexed(crossed) - whole.indexed(plain) * (1 / 3)

        return Response(
            lambda: self.dipole,
            cache(lambda light: self.polarizability(local(light))),
            cache(kerr_hyperpolarizability),
        )

    @cached_property
    def dipole(self) -> Series:
        """M_i, from the permanent moments and the static response."""
        permanent = sum((moments.dipole for moments in self._permanent_moments), NOTHING)
        hyper = self.hyper_response(self.static)
        return (permanent + self._permanent.induced_dipole).indexed("ixn->in") + hyper

    @cached_property
    def static(self) -> LocalFields:
        """The response to a static field."""
        return self._applied(self._static_polarizabilities)

    def optical(self, wavelength_nm: float | None) -> LocalFields:
        """Return the response to light. A, C and the hyperpolarizabilities keep their static values."""
        if wavelength_nm not in self._optical:
            values = [oriented.molecule.optical(wavelength_nm).polarizability for oriented in self.molecules]
            self._optical[wavelength_nm] = self._applied(values)
        return self._optical[wavelength_nm]

    def polarizability(self, response: LocalFields) -> Series:
        """Return a₁₂ for the static response, or α₁₂ for an optical one."""
        return response.induced_dipole + self.hyper_response(response, response)

    def hyper_response(self, *applied: LocalFields) -> Series:
        """Return what β, γ and φ add to the dipole, the polarizability, β or γ of the cluster.

        To first order they lower the energy by W = βFFF/6 + γFFFF/24 + φFF∇F/2, in the local
        fields of the linear problem. This is the derivative of W by each of the `applied` fields.
        """
        total = NOTHING
        for site, oriented in enumerate(self.molecules):
            for label, tensor in _hyperpolarizabilities(oriented):
                spare = tensor.ndim - 1 - len(applied)
                if spare < 0:
                    continue
                part = self._series(tensor / math.factorial(spare), label)
                for length, cause in zip(tensor.shape, [self._permanent] * spare + [*applied], strict=False):
                    local = cause.fields[site]
                    part = part.times(local.strength if length == 3 else local.gradient)
                total += part.map(lambda x: x.reshape(x.shape[-1 - len(applied) :]))
        return total

    @property
    def _static_polarizabilities(self) -> list[Tensor]:
        return [oriented.molecule.static_polarizability for oriented in self.molecules]

    @cached_property
    def _permanent_moments(self) -> list[Moments]:
        return [
            Moments(
                self._series(oriented.dipole, Label(mu=1)).map(lambda x: x[:, None]),
                self._series(oriented.quadrupole, Label(theta=1)).map(lambda x: x[:, None] / 3),
            )
            for oriented in self.molecules
        ]

    @cached_property
    def _permanent(self) -> LocalFields:
        return self._relax(self._fields_of(self._permanent_moments), self._static_polarizabilities)

    def _applied(self, polarizabilities: Sequence[Tensor]) -> LocalFields:
        unit = Field(self._series(DELTA[..., None], Label()), NOTHING)
        return self._relax([unit] * len(self.molecules), polarizabilities)

    def _relax(self, fields: list[Field], polarizabilities: Sequence[Tensor]) -> LocalFields:
        """Let the molecules induce moments on each other until every new term is past `max_order`."""
        tensors = [
            (
                self._series(oriented.polarizability(values), Label(alpha=1)),
                self._series(oriented.dipole_quadrupole_polarizability, Label(A=1)) * (1 / 3),
                self._series(oriented.quadrupole_polarizability, Label(C=1)) * (1 / 3),
            )
            for oriented, values in zip(self.molecules, polarizabilities, strict=True)
        ]
        local, dipole = fields, NOTHING
        is_linear = not any(any(_hyperpolarizabilities(oriented)) for oriented in self.molecules)
        while any(map(any, fields)):
            induced = [
                Moments(
                    a.times(f) + third_a.indexed("ipn->pin").times(gradient),
                    third_a.times(f) + third_c.times(gradient),
                )
                for (a, third_a, third_c), (f, gradient) in zip(tensors, fields, strict=True)
            ]
            dipole = sum((moments.dipole for moments in induced), dipole)
            fields = self._fields_of(induced)
            if not is_linear:  # or else nothing asks for the local fields
                local = [Field(f + df, g + dg) for (f, g), (df, dg) in zip(local, fields, strict=True)]
        return LocalFields(local, dipole)

    def _fields_of(self, moments: Sequence[Moments]) -> list[Field]:
        """Return the field and gradient that each molecule feels from its partner's moments."""
        if len(moments) == 1:
            return [Field(NOTHING, NOTHING)]
        fields = []
        for oriented, sign, (mu, third_theta) in zip(self.molecules, (1, -1), moments[::-1], strict=True):
            t2, t3, t4 = (
                self._series(tensor[..., None], Label(order))
                for order, tensor in ((3, T2), (4, sign * T3), (5, T4))
            )
            gradient = t3.times(mu) - t4.times(third_theta) if _feels_gradient(oriented) else NOTHING
            fields.append(Field(t2.times(mu) - t3.indexed("ipn->pin").times(third_theta), gradient))
        return fields

    def _series(self, tensor: Array | None, label: Label) -> Series:
        return Series({} if tensor is None else {label: tensor}, self.max_order)


def _feels_gradient(oriented: OrientedMolecule) -> bool:
    molecule = oriented.molecule
    return bool(
        molecule.dipole_quadrupole_polarizability
        or molecule.quadrupole_polarizability
        or molecule.gradient_hyperpolarizability
    )


def _hyperpolarizabilities(oriented: OrientedMolecule) -> Iterator[tuple[Label, Array]]:
    """Yield tensors whose sum is symmetric in all the fields that they take."""
    if oriented.first_hyperpolarizability is not None:
        yield Label(beta=1), oriented.first_hyperpolarizability
    if oriented.second_hyperpolarizability is not None:
        yield Label(gamma=1), oriented.second_hyperpolarizability
    if oriented.gradient_hyperpolarizability is not None:
        for place in range(3):
            yield Label(phi=1), oriented.gradient_hyperpolarizability.swapaxes(2, place)


def series_response(pair: OrientedPair, max_order: int) -> Response:
    """Return the point series of a pair, which is computed once for all parameter sets."""
    if (key := ("together", max_order)) not in pair.kept:
        pair.kept[key] = Cluster(pair.oriented, max_order).response()
    response: Response = pair.kept[key]
    return response


def lone_responses(pair: OrientedPair, max_order: int) -> tuple[Response, ...]:
    """Return the response of each molecule alone."""
    if (key := ("apart", max_order)) not in pair.kept:
        pair.kept[key] = tuple(Cluster((one,), max_order).response() for one in pair.oriented)
    responses: tuple[Response, ...] = pair.kept[key]
    return responses
