"""From regressed isotherms to T − T₉₀, A_R(T), B and C, with their uncertainties (eqs. 7 to 9)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.polynomial.polynomial import polyfit
from scipy.linalg import block_diag
from scipy.special import chdtrc

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown, warn
from virialflow.fitting.propagation import Covariance
from virialflow.isotherms.regression import (
    ISOTHERM_WIDTH_K,
    IsothermForm,
    IsothermRegression,
    Points,
    States,
    regress,
    solve,
)
from virialflow.isotherms.relations import CENTRE_K, LorentzLorenz, about_centre, ideal_product
from virialflow.limits import ISOTHERMS, MONTE_CARLO_DRAWS, require_at_most
from virialflow.progress import track

SYSTEMATICS = (
    "pressure",  # relative, common to all points
    "pressure-distortion",  # relative, per MPa
    "temperature",  # relative, independent between isotherms
    "compressibility",  # 1/Pa
    "molar-refractivity",  # cm³/mol
    "reference",  # mK
    "second-refractivity",  # cm⁶/mol²
    "third-refractivity",  # cm⁹/mol³
    "fixed-c",
)
IMPROBABLE_CHI2 = 1e-3
OUTLIER_SIGMAS = 5.0
PLAUSIBLE_REFRACTIVITY_CM3_MOL = (0.4, 100.0)  # helium has 0.52
PLAUSIBLE_SCALE_ERROR = 1e-3  # of T − T₉₀, relative to T
_ROUNDING = 1e-13
_STEP = 0.1  # of a standard error, for derivatives

Quantities = dict[str, Array]


@dataclass(frozen=True)
class Settings:
    """What is known beforehand.

    With `molar_refractivity_cm3_mol` or `reference`, A_R is constant and the gas is a thermometer
    (eq. 7). With neither, the temperatures are taken as known and each isotherm gives A_R (eq. 8).
    """

    form: IsothermForm = field(default_factory=IsothermForm)
    molar_refractivity_cm3_mol: float | None = None
    reference: tuple[float, float] | None = None  # T₉₀ of an isotherm in K, and T − T₉₀ there in mK
    second_refractivity_cm6_mol2: tuple[float, ...] = (0.0,)  # B_R, as a polynomial in T − 303 K
    third_refractivity_cm9_mol3: float = 0.0
    systematics: Mapping[str, float] = field(default_factory=dict)  # standard uncertainties, of SYSTEMATICS

    def __post_init__(self) -> None:
        if self.molar_refractivity_cm3_mol and self.reference:
            raise InputError("give the molar refractivity or a reference isotherm, not both")
        given = {
            "molar-refractivity": self.molar_refractivity_cm3_mol,
            "reference": self.reference,
            "fixed-c": self.form.fixed_c,
        }
        for name in self.systematics:
            if name not in SYSTEMATICS:
                raise InputError(unknown("systematic uncertainty", name, SYSTEMATICS))
            if not given.get(name, True):
                raise InputError(f"{name} has an uncertainty but no value")

    @property
    def thermometry(self) -> bool:
        """Whether the gas measures the temperature."""
        return bool(self.molar_refractivity_cm3_mol or self.reference)


@dataclass(frozen=True, eq=False)
class Analysis:
    """The results, as arrays by name.

    `b` and `c` are the coefficients of eq. 6, and `A_303` and `A_theta` those of eq. 8. The others, such as
    `T`, `A_R`, `B` and `C`, have a value for each isotherm.
    """

    points: Points
    settings: Settings
    regression: IsothermRegression
    values: Quantities
    uncertainties: Quantities  # by covariance, with the systematic ones
    monte_carlo: Quantities  # the same by simulation; empty without draws


def analyse(points: Points, settings: Settings, draws: int = 0, seed: int = 0) -> Analysis:
    """Regress the isotherms, and derive every quantity with its standard uncertainty."""
    require_at_most(len(points.states.isotherms_K), ISOTHERMS, "isotherms")
    require_at_most(draws, MONTE_CARLO_DRAWS, "Monte Carlo draws")
    if draws < 0 or draws == 1:
        raise InputError("Monte Carlo needs at least 2 draws, or 0 for none")
    regression = regress(points.states, points.refractivity, points.relative_noise, settings.form)
    warn_of_misfit(points.states, regression)
    values = _derive(regression.parameters, points.states, settings)
    _warn_of_implausible(points.states, values, settings)
    uncertainties = _propagated(points, settings, regression)
    simulated = _simulated(points, settings, regression, draws, seed) if draws else {}
    for errors in (uncertainties, simulated):
        for name, error in errors.items():
            error[error < _ROUNDING * np.abs(values[name])] = 0.0  # of a quantity that was given
    return Analysis(points, settings, regression, values, uncertainties, simulated)


def _derive(parameters: Array, states: States, settings: Settings) -> Quantities:
    """Return the quantities of `Analysis` from the regression's parameters, by eqs. 7 to 9."""
    readings = states.isotherms_K
    script_a, offset, b, c, _ = settings.form.unpack(parameters, len(readings))
    curves = {} if settings.form.single else {"b": b, "c": c}
    temperature: Array
    if settings.thermometry:
        molar = np.full_like(readings, _constant_refractivity(script_a, readings, settings))
        temperature = molar * script_a / ideal_product(1.0)
    else:
        temperature = states.thermodynamic_K(readings)
        molar = ideal_product(temperature) / script_a
        if len(readings) > 1:
            at_centre, slope = polyfit(temperature - CENTRE_K, molar, 1)
            curves |= {"A_303": np.array([at_centre]), "A_theta": np.array([slope / at_centre])}
    script_b, script_c = settings.form.nonlinearity(b, c, readings, np.eye(len(readings)))
    b_r = about_centre(settings.second_refractivity_cm6_mol2, readings)
    optics = LorentzLorenz(molar, b_r, settings.third_refractivity_cm9_mol3)
    second, third = optics.density_virials(script_b, script_c)
    return {
        "T": temperature,
        "A_R": molar,
        "B": second,
        "C": third,
        "script_A": script_a,
        "script_B": script_b,
        "script_C": script_c,
        "offset": offset if len(offset) else np.zeros_like(readings),
        **curves,
    }


def _constant_refractivity(script_a_Pa: Array, readings_K: Array, settings: Settings) -> float:
    """Return A_R as given, or from the reference isotherm, whose temperature is known (eq. 7)."""
    if settings.reference is None:
        return settings.molar_refractivity_cm3_mol or np.nan
    t90_K, offset_mK = settings.reference
    nearest = np.argmin(np.abs(readings_K - t90_K))
    if abs(readings_K[nearest] - t90_K) > ISOTHERM_WIDTH_K:
        raise InputError(
            f"no isotherm is at the reference {t90_K:g} K; the nearest is {readings_K[nearest]:g} K"
        )
    return float(ideal_product(readings_K[nearest] + 1e-3 * offset_mK) / script_a_Pa[nearest])


def _sources(points: Points, settings: Settings) -> list[tuple[str, int]]:
    """Return the independent systematic errors, each as a name and a number under that name."""
    counts = dict.fromkeys(settings.systematics, 1) | {"shared": len(points.shared_errors)}
    if "temperature" in counts:
        counts["temperature"] = len(points.states.isotherms_K)
    return [(name, number) for name in sorted(counts) for number in range(counts[name])]


def _disturbed(
    points: Points, settings: Settings, errors: Mapping[tuple[str, int], float], scatter: Array | float = 0.0
) -> Quantities:
    """Repeat the analysis with each source off by so many standard uncertainties, and with added scatter."""

    def error(name: str, number: int = 0) -> float:
        return errors.get((name, number), 0.0) * settings.systematics.get(name, 0.0)

    states, x = points.states, points.refractivity
    # An error of the thermometer acts as the opposite relative error of the pressure.
    thermal = np.array([error("temperature", number) for number in range(len(states.isotherms_K))])
    relative = error("pressure") + error("pressure-distortion") * 1e-6 * states.pressure_Pa
    pressure = states.pressure_Pa * (1 + relative - thermal[states.isotherm] + scatter)
    x = x + error("compressibility") * states.pressure_Pa * (1 + x)
    for number, shared in enumerate(points.shared_errors):
        x = x + errors.get(("shared", number), 0.0) * shared

    def shifted(polynomial: tuple[float, ...], name: str) -> tuple[float, ...]:
        return polynomial and (polynomial[0] + error(name), *polynomial[1:])

    molar, reference = settings.molar_refractivity_cm3_mol, settings.reference
    changed = replace(
        settings,
        form=replace(settings.form, fixed_c=shifted(settings.form.fixed_c, "fixed-c")),
        molar_refractivity_cm3_mol=molar and molar + error("molar-refractivity"),
        reference=reference and (reference[0], reference[1] + error("reference")),
        second_refractivity_cm6_mol2=shifted(settings.second_refractivity_cm6_mol2, "second-refractivity"),
        third_refractivity_cm9_mol3=settings.third_refractivity_cm9_mol3 + error("third-refractivity"),
    )
    refitted = solve(replace(states, pressure_Pa=pressure), x, points.relative_noise, changed.form)[0]
    return _derive(refitted, states, changed)


def _propagated(points: Points, settings: Settings, regression: IsothermRegression) -> Quantities:
    """Return √(dᵀVd), where V joins the regression's covariance to the independent systematic errors."""
    best, sources = regression.parameters, _sources(points, settings)
    steps = np.maximum(_STEP * regression.covariance.standard_errors, 1e-8 * np.abs(best))
    steps[steps == 0] = 1e-8
    pairs = [[_derive(best + s * step, points.states, settings) for s in (1, -1)] for step in np.diag(steps)]
    pairs += [[_disturbed(points, settings, {source: s * _STEP}) for s in (1, -1)] for source in sources]
    widths = 2 * np.r_[steps, np.full(len(sources), _STEP)]
    joint = Covariance(block_diag(regression.covariance.matrix, np.eye(len(sources))))
    return {
        name: joint.propagate(np.transpose([up[name] - down[name] for up, down in pairs]) / widths)
        for name in pairs[0][0]
    }


def _simulated(
    points: Points, settings: Settings, regression: IsothermRegression, draws: int, seed: int
) -> Quantities:
    """Return the standard deviations over refits, each with new noise and new systematic errors."""
    generator, sources = np.random.default_rng(seed), _sources(points, settings)
    results = [
        _disturbed(
            points,
            settings,
            dict(zip(sources, generator.standard_normal(len(sources)), strict=True)),
            generator.normal(0.0, regression.noise),
        )
        for _ in track(range(draws), "Monte Carlo")
    ]
    return {name: np.std([result[name] for result in results], axis=0, ddof=1) for name in results[0]}


def warn_of_misfit(states: States, regression: IsothermRegression) -> None:
    """Warn of a χ² that the stated uncertainties make improbable, and of each wild point."""
    freedom = regression.degrees_of_freedom
    if freedom and chdtrc(freedom, regression.chi2) < IMPROBABLE_CHI2:
        warn(
            f"χ² is {regression.chi2:.4g} for {freedom} degrees of freedom: the scatter exceeds the "
            "stated uncertainties, and the results' errors are enlarged to match it",
            "misfit",
        )
    for point in np.flatnonzero(np.abs(regression.residuals) > OUTLIER_SIGMAS * regression.noise + 1e-9):
        warn(
            f"the point at {states.reading_K[point]:g} K and {states.pressure_Pa[point]:g} Pa lies "
            f"{abs(regression.residuals[point]) / regression.noise[point]:.0f} standard deviations off",
            "outlier",
        )


def _warn_of_implausible(states: States, values: Quantities, settings: Settings) -> None:
    low, high = PLAUSIBLE_REFRACTIVITY_CM3_MOL
    if np.any((values["A_R"] < low) | (values["A_R"] > high)):
        warn(
            f"A_R is about {np.median(values['A_R']):.3g} cm3/mol, unlike any gas: check the columns' units",
            "implausible",
        )
    worst_K = np.max(np.abs(values["T"] - states.isotherms_K))
    if settings.thermometry and worst_K > PLAUSIBLE_SCALE_ERROR * states.isotherms_K.max():
        warn(
            f"the gas and the thermometer differ by up to {worst_K:.3g} K: check A_R and the columns' units",
            "implausible",
        )
