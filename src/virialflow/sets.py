"""A parameter set: a potential, a pair polarizability and their values; and two sets joined as a pair."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field, replace
from functools import cached_property
from typing import Self

from virialflow.errors import InputError
from virialflow.parameters import Parameter, Parametrized
from virialflow.polarizability.base import PairPolarizability, PointSeries
from virialflow.potentials.base import Potential
from virialflow.potentials.pair_curve import PairCurve

THREE_BODY_SHARE = 0.2  # of C, which a pair potential that is fitted to B misses
K12 = Parameter("1", "k₁₂", (-1.0, 1.0), "linear", name="k12")


@dataclass(frozen=True)
class Allowance:
    """The standard uncertainty that a model's own shortcomings give one effect.

    Parameters
    ----------
    effect : str
        Such as ``"pressure"`` or ``"kerr"``.
    relative, absolute : float
        The uncertainty is `relative` times the magnitude of the value, plus `absolute` in the effect's unit.

    Examples
    --------
    >>> Allowance("pressure", relative=0.01, absolute=0.5).absolute
    0.5
    """

    effect: str
    relative: float = 0.0
    absolute: float = 0.0


@dataclass(frozen=True)
class ParameterSet(Parametrized):
    """A pair potential with a pair polarizability, and the values of both.

    Parameters
    ----------
    potential : Potential
        Any form, such as `Parameters`, `Mie` or `Sites`.
    polarizability : PairPolarizability, optional
        `PolarizableSites` or `ShortRange`. By default Hohls's series of point polarizabilities.
    fit : sequence of str
        The parameters that `fit` adjusts, starting from their values here. `values` lists the names.
    quantum : bool
        Whether the set is meant to be used with quantum effects.
    calibrated_on : sequence of str
        The effects to which its values were adjusted. The report calls all others predictions.
    allowances : sequence of Allowance
        The standard uncertainty of the model itself, for each effect.
    c9_K_nm9 : float, optional
        C₉/k of the Axilrod–Teller energy, for the third virial coefficient.
    source : str
        Where the set comes from.

    Examples
    --------
    >>> from virialflow import LennardJones, ShortRange
    >>> ParameterSet(LennardJones(0.3405, 119.8), ShortRange(overlap=-0.3), fit=["overlap"]).values
    {'sigma': 0.3405, 'epsilon_K': 119.8, 'overlap': -0.3}
    """

    potential: Potential
    polarizability: PairPolarizability = field(default_factory=PointSeries)
    fit: tuple[str, ...] = field(default=(), kw_only=True)
    quantum: bool = field(default=False, kw_only=True)
    calibrated_on: tuple[str, ...] = field(default=(), kw_only=True)
    allowances: tuple[Allowance, ...] = field(default=(), kw_only=True)
    c9_K_nm9: float | None = field(default=None, kw_only=True)  # of the Axilrod–Teller energy
    source: str = field(default="", kw_only=True, compare=False)
    # Whether it was given as a bare potential. `replace` carries this along, but it is no key of a set.
    _bare: InitVar[bool] = field(default=False, kw_only=True)

    def __post_init__(self, _bare: bool) -> None:
        object.__setattr__(self, "_bare", _bare)
        for name, kind in (("potential", Potential), ("polarizability", PairPolarizability)):
            if not isinstance(given := getattr(self, name), kind):
                raise InputError(f"a set's {name} cannot be a {type(given).__name__}; see help(ParameterSet)")
        for name in ("fit", "calibrated_on", "allowances"):
            given = getattr(self, name)
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
        for name in self.fit:
            self.parameter(name)

    @classmethod
    def of(cls, given: "ParameterSet | Potential") -> "ParameterSet":
        """Return a set as it is, or make one of a bare potential and the point series."""
        return given if isinstance(given, ParameterSet) else cls(given, _bare=True)

    @property
    def plain(self) -> "ParameterSet | Potential":
        """The set as it was given to `of`: a bare potential again, unless something was added since."""
        return self.potential if vars(self)["_bare"] and self == ParameterSet(self.potential) else self

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """The potential's parameters, and then the polarizability's."""
        return self.potential.parameters + self.polarizability.parameters

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name."""
        return self.potential.values | self.polarizability.values

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        electrical = {name: values[name] for name in self.polarizability.values if name in values}
        others = {name: value for name, value in values.items() if name not in electrical}
        return replace(
            self,
            potential=self.potential.with_values(others) if others else self.potential,
            polarizability=self.polarizability.with_values(electrical) if electrical else self.polarizability,
        )


@dataclass(frozen=True)
class PairParameters(Parametrized):
    """The sets of two molecules, and the binary parameter that weakens their attraction by 1 − k₁₂.

    Its parameters are `k12`, and those of the sets as `first.r0_nm`, `second.O.sigma` and so on.
    """

    first: ParameterSet
    second: ParameterSet
    k12: float = 0.0
    curve: PairCurve | None = None  # the pair's own potential, in place of a combining rule

    def __post_init__(self) -> None:
        if not -1 <= self.k12 < 1:
            raise InputError(f"k12 is {self.k12:g}, but must be at least -1 and less than 1")

    @property
    def _sides(self) -> dict[str, ParameterSet]:
        return {"first": self.first, "second": self.second}

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """k₁₂, and the parameters of both sets."""
        sides = self._sides.items()
        return K12, *(replace(p, name=f"{side}.{p.name}") for side, one in sides for p in one.parameters)

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name."""
        sides = self._sides.items()
        return {"k12": self.k12} | {f"{side}.{n}": v for side, one in sides for n, v in one.values.items()}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        first, second = (
            one.with_values({n.partition(".")[2]: v for n, v in values.items() if n.startswith(f"{side}.")})
            for side, one in self._sides.items()
        )
        return replace(self, first=first, second=second, k12=values.get("k12", self.k12))


SetOrPair = ParameterSet | PairParameters  # what a fit adjusts: a pure gas's set, or an unlike pair's two
