"""The options of a fit, and the checks of them that need no gas."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Literal

from virialflow import limits
from virialflow.effects.entries import effect_named
from virialflow.effects.system import DEFAULT_MAX_ORDER, System
from virialflow.errors import InputError, unknown
from virialflow.fitting.set_table import EXTRA_SETS
from virialflow.molecule.properties import Molecule
from virialflow.potentials.hohls import HohlsPotential
from virialflow.sets import ParameterSet

EXPONENT = "repulsion_exponent"
HOHLS = HohlsPotential(0.35, 100.0)  # for the names and limits of its parameters, which the options know


@dataclass(frozen=True)
class Scan:
    """The values of one parameter in a grid scan: from `low` to `high`, both included.

    >>> Scan(0.39, 0.41, 0.005).values()
    [0.39, 0.395, 0.4, 0.405, 0.41]
    """

    low: float
    high: float
    step: float

    def __post_init__(self) -> None:
        if not (-math.inf < self.low <= self.high < math.inf and 0 < self.step < math.inf):
            raise InputError(
                f"a scan from {self.low:g} to {self.high:g} in steps of {self.step:g} needs "
                "its lower end first, and a positive step"
            )
        if (self.high - self.low) / self.step > limits.CANDIDATES:
            raise InputError(f"steps of {self.step:g} give more than {limits.CANDIDATES:,} candidates")

    @property
    def count(self) -> int:
        """The number of values."""
        return math.floor((self.high - self.low) / self.step + 1e-9) + 1

    def values(self) -> list[float]:
        """Return the values, free of rounding noise."""
        return [round(self.low + index * self.step, 12) for index in range(self.count)]


@dataclass(frozen=True)
class FitOptions:
    """The options of a fit. Those that name a parameter apply to every set in which it is fitted.

    Parameters
    ----------
    starts, seed : int
        The number of seeded starts of the search, and their seed.
    tolerance : float
        The relative error of the integrals at the minimum.
    max_order : int
        The highest power of 1/R in the series of the pair polarizability.
    quantum : bool or None
        Whether B(T) includes quantum effects. By default it does for helium and hydrogen.
    repulsion_exponent : float or "fitted"
        The exponent n of the sets `pressure` and `joint`.
    candidates, scan
        With a `scan`, such as ``{"r0_nm": {"low": 0.33, "high": 0.35, "step": 0.005}, ...}``, the
        candidates lie on that grid and not along the χ² valley.
    sse : {"weighted", "plain"}
        Whether the pruning's sums are χ² or plain sums of squared errors.
    prune_on : tuple of str
        The effects that, with B(T), span the Pareto front.
    fixed, bounds : dict
        A value to hold, or a range (low, high), by the name of the parameter and in its unit.
    least_s : float, optional
        The least factor s of Hohls's repulsion: 0.1, or 0.3 for a non-linear molecule.
    include_sources, exclude_sources : tuple of str
        The sources whose rows are used (by default all), and those whose rows are not.
    robust : bool
        Whether to use the Cauchy loss, which outliers hardly move.
    extra_sets : tuple of str
        With "atoms" or "extended", that set is fitted too.
    priors : dict
        The (mean, standard deviation) of a parameter of those sets, in place of its default prior.
    fit_to : tuple of str
        The effects to which the gas's own sets are fitted. By default their parameters decide.

    Examples
    --------
    >>> FitOptions(robust=True, bounds={"d1": (0.1, 0.3)}, extra_sets=("extended",)).starts
    12
    """

    starts: int = 12
    seed: int = 0
    tolerance: float = 1e-4
    max_order: int = DEFAULT_MAX_ORDER
    quantum: bool | None = None
    repulsion_exponent: float | Literal["fitted"] = 12.0
    candidates: Literal["valley", "scan"] = "valley"
    scan: dict[str, Scan] = field(default_factory=dict)
    sse: Literal["weighted", "plain"] = "weighted"
    prune_on: tuple[str, ...] = ("dielectric",)
    fixed: dict[str, float] = field(default_factory=dict)
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)  # these replace `fit_bounds`
    least_s: float | None = None
    include_sources: tuple[str, ...] = ()  # none means all
    exclude_sources: tuple[str, ...] = ()
    robust: bool = False
    extra_sets: tuple[str, ...] = ()  # besides `pressure`, `joint` and the gas's own that list `fit`
    priors: dict[str, tuple[float, float]] = field(default_factory=dict)  # the mean and the deviation
    fit_to: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._normalise()
        _within("starts", self.starts, (1, limits.STARTS))
        _within("seed", self.seed, (0, 2**63))
        _within("tolerance", self.tolerance, limits.TOLERANCE_RANGE)
        _within("max_order", self.max_order, (0, limits.MAX_ORDER))
        if self.least_s is not None:
            _within("least_s", self.least_s, (0.01, 0.99))
        if isinstance(self.repulsion_exponent, str):
            _among(EXPONENT, self.repulsion_exponent, ("fitted",))
        else:
            _within(EXPONENT, self.repulsion_exponent, HOHLS.parameter(EXPONENT).bounds)
        _among("way to lay candidates", self.candidates, ("valley", "scan"))
        _among("kind of SSE", self.sse, ("weighted", "plain"))
        for effect in (*self.prune_on, *self.fit_to):
            effect_named(effect)
        for name in self.extra_sets:
            _among("extra set", name, EXTRA_SETS)
        self._check_parameters()
        if self.candidates == "scan":
            count = math.prod(scan.count for scan in self.scan.values())
            limits.require_at_most(count, limits.CANDIDATES, "candidates")
        for source in self.exclude_sources:
            if source.casefold() in map(str.casefold, self.include_sources):
                raise InputError(f"the source {source!r} is both included and excluded")

    def _normalise(self) -> None:
        """Accept a list or a single name for a tuple, and a dict for a `Scan`. A scan implies "scan"."""
        for name in ("scan", "fixed", "bounds", "priors"):
            if not isinstance(given := getattr(self, name), Mapping):
                raise InputError(f"{name} must be a dictionary by the parameters' names, not {given!r:.40}")
        for name in ("prune_on", "include_sources", "exclude_sources", "extra_sets", "fit_to"):
            given = getattr(self, name)
            names = tuple(given) if isinstance(given, list | tuple | set) else (str(given),)
            object.__setattr__(self, name, names)
        for name in ("bounds", "priors"):
            pairs = {key: _two_numbers(f"{name} of {key}", two) for key, two in getattr(self, name).items()}
            object.__setattr__(self, name, pairs)
        object.__setattr__(self, "scan", {name: _scan(name, given) for name, given in self.scan.items()})
        if self.scan and self.candidates == "valley":
            object.__setattr__(self, "candidates", "scan")

    def _check_parameters(self) -> None:
        """Check what can be checked without a gas, whose own sets may have further parameters."""
        scanned = {name: (scan.low, scan.high) for name, scan in self.scan.items()}
        fixed = {name: (value,) for name, value in self.fixed.items()}
        for name, (mean, deviation) in self.priors.items():
            if not (math.isfinite(mean) and 0 < deviation < math.inf):
                raise InputError(f"the prior of {name} must be a mean and a positive standard deviation")
        for kind, entries in (("fixed", fixed), ("bounded", self.bounds), ("scanned", scanned)):
            for name, values in entries.items():
                for value in values if name in HOHLS.values else ():
                    _within(f"the {kind} {name}", value, HOHLS.parameter(name).bounds)
                if kind != "fixed" and name in fixed:
                    raise InputError(f"{name} is both fixed and {kind}")
        for name, ends in self.bounds.items():
            if not ends[0] < ends[1]:
                raise InputError(f"the bounds of {name} must be a lower and a higher number, in that order")
        if EXPONENT in fixed and self.repulsion_exponent not in (12, self.fixed[EXPONENT]):
            raise InputError(f"{EXPONENT} is {self.repulsion_exponent}, but is fixed at another value")

    def system(self, molecule: Molecule, partner: Molecule | None = None, *sets: ParameterSet) -> System:
        """Return a gas or a pair as these options treat it.

        Unless they say, it is quantum if a molecule is helium or hydrogen, or one of the sets asks for that.
        """
        is_light = molecule.is_quantum or (partner or molecule).is_quantum
        by_default = is_light or any(one.quantum for one in sets)
        return System(molecule, partner, self.max_order, by_default if self.quantum is None else self.quantum)


def _scan(name: str, given: Scan | Mapping[str, float]) -> Scan:
    try:
        return given if isinstance(given, Scan) else Scan(**given)
    except TypeError:
        raise InputError(f"the scan of {name} needs the numbers low, high and step, not {given!r}") from None


def _two_numbers(what: str, given: Iterable[float]) -> tuple[float, float]:
    try:
        first, second = map(float, given)
    except (TypeError, ValueError):
        raise InputError(f"the {what} must be two numbers, not {given!r}") from None
    return first, second


def _within(name: str, value: float, ends: tuple[float, float]) -> None:
    is_count = name in ("starts", "seed", "max_order")
    if not isinstance(value, Integral if is_count else Real):
        raise InputError(f"{name} must be a {'whole ' * is_count}number, not {value!r:.40}")
    if not ends[0] <= float(value) <= ends[1]:
        raise InputError(f"{name} is {value}, but must lie between {ends[0]:g} and {ends[1]:g}")


def _among(kind: str, name: str, known: tuple[str, ...]) -> None:
    if name not in known:
        raise InputError(unknown(kind, name, known))
