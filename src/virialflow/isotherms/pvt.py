"""B and C from a table of p, T and a volume, a density or Z, by the regression of eq. 5 on each isotherm."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError, held_warnings, located, note, warn
from virialflow.files import units
from virialflow.files.tables import Table, line_list
from virialflow.fitting.propagation import ONE_SIGMA, Covariance
from virialflow.isotherms.analysis import warn_of_misfit
from virialflow.isotherms.columns import PRESSURE_NAMES, check_rows, combined_noise, read_column, read_states
from virialflow.isotherms.regression import IsothermForm, States, regress, solve
from virialflow.isotherms.relations import R_PA_CM3

MOST_HIGHER_TERMS = 4  # D to G
SIGNIFICANCE = 0.999  # a term kept by chance also absorbs the scatter, and the errors come out too small
_ROUNDING = 1e-10  # a relative residual that no further term need explain

_DENSITY = (
    *("density", "rho", "ρ", "molar density", "mass density", "rho_m", "ρm", "rho_n", "ρn", "rho_exp"),
    *("ρexp", "Dmolar", "Dmass", "rhomolar", "rhomass", "amount density", "Dichte", "D"),
)
_MOLAR_VOLUME = ("molar volume", "Vm", "Vmolar", "specific volume", "Molvolumen")
_VOLUME = ("volume", "V", "vol", "Volumen")
_Z = ("Z", "compressibility factor", "compression factor", "Z factor", "Z_exp", "compressibility")
_AMOUNT, _MASS = ("n", "amount", "moles", "amount of substance"), ("m", "mass")
NAMES = (*_DENSITY, *_MOLAR_VOLUME, *_VOLUME, *_Z, *_AMOUNT, *_MASS)
GAS_LIKE_Z = (0.5, 1.5)

_KINDS = (  # a quantity, the unit to read it in, its power in the density, and whether it is by mass
    (units.MOLAR_DENSITY, "mol/cm3", 1, False),
    (units.MASS_DENSITY, "g/cm3", 1, True),
    (units.MOLAR_VOLUME, "cm3/mol", -1, False),
    (units.SPECIFIC_VOLUME, "cm3/g", -1, True),
    (units.VOLUME, "cm3", -1, False),
)


@dataclass(frozen=True, eq=False)
class VirialIsotherm:
    """The virial series Z = 1 + Bρ + Cρ² + … that one isotherm gives."""

    temperature_K: float
    series: Array  # B in cm³/mol, C in cm⁶/mol², and any higher coefficients
    covariance: Array  # of B and C
    density_mol_cm3: Array
    Z: Array
    rms_residual: float  # of the pressure, relative
    scale: float  # the true density over the stated one, which is 1 unless it was fitted


def fewest_points(fit_scale: bool) -> int:
    """Return how many different densities an isotherm needs: one more than B, C and any scale."""
    return 3 + fit_scale


def reduce_isotherm(states: States, density: Array, noise: Array | None, fit_scale: bool) -> VirialIsotherm:
    """Fit p = ρRT (1 + Bρ + Cρ² + …), up to the highest term that the data show.

    A term that the points cannot show still biases B and C. So the covariance is that of the fit with one
    more term, widened by Student's t where the scatter gave it, plus the square of the shift which that
    term would bring. With `fit_scale`, the densities are known but for a factor.
    """
    room = min(MOST_HIGHER_TERMS, np.unique(density).size - fewest_points(fit_scale))
    form = IsothermForm(offset=False, single=True, known_a_per_K=0.0 if fit_scale else R_PA_CM3)
    fit = regress(states, density, noise, form)
    with suppress(InputError):  # the range of densities may not determine a longer series
        for trial in [replace(form, higher_terms=count + 1) for count in range(room)]:
            longer = regress(states, density, noise, trial)
            limit = longer.covariance.coverage_factor(SIGNIFICANCE) * longer.covariance.standard_errors[-1]
            if abs(longer.parameters[-1]) > limit and np.abs(fit.residuals).max() > _ROUNDING:
                form, fit = trial, longer
    warn_of_misfit(states, fit)
    temperature = float(states.isotherms_K[0])

    def series(parameters: Array) -> Array:
        """Return the scale, B, C, … from the parameters, whose first is 𝒜 if that was fitted."""
        scale = parameters[0] / (R_PA_CM3 * temperature) if fit_scale else 1.0
        own = parameters[int(fit_scale) :]
        return np.append(scale, own / scale ** np.arange(1, own.size + 1))

    further, misfit, slopes = solve(
        states, density, fit.noise + _ROUNDING, replace(form, higher_terms=form.higher_terms + 1)
    )
    if not fit_scale and np.unique(density).size > further.size:
        _warn_of_scale(states, density, noise, form, misfit)
    scale, b, c, *_ = best = series(fit.parameters)
    gradient = np.diag([1 / scale, 1 / scale**2]) @ np.eye(2, further.size, int(fit_scale))
    if fit_scale:
        gradient[:, 0] = np.array([-b, -2 * c]) / fit.parameters[0]
    matrix = Covariance.from_jacobian(slopes, fit.covariance.coverage_factor(ONE_SIGMA) ** 2).matrix
    if np.isnan(matrix).any():
        raise InputError("the densities span too narrow a range to give B and C")
    shift = series(further)[1:3] - best[1:3]
    return VirialIsotherm(
        temperature_K=temperature,
        series=best[1:],
        covariance=gradient @ matrix @ gradient.T + np.outer(shift, shift),
        density_mol_cm3=scale * density,
        Z=states.pressure_Pa / (scale * density * R_PA_CM3 * states.reading_K),
        rms_residual=float(np.sqrt(np.mean(fit.residuals**2))),
        scale=float(scale),
    )


def _warn_of_scale(
    states: States, density: Array, noise: Array | None, form: IsothermForm, misfit: Array
) -> None:
    """Warn if the densities seem off by a factor: one that fits better than a further term (`misfit`)."""
    with suppress(InputError):
        fit = regress(states, density, noise, replace(form, known_a_per_K=0.0))
        ideal_Pa_cm3_mol = R_PA_CM3 * states.isotherms_K[0]
        limit, error = np.array([fit.parameters[0], fit.covariance.standard_errors[0]]) / ideal_Pa_cm3_mol
        is_better = np.linalg.norm(fit.residuals) < np.linalg.norm(misfit)
        if is_better and abs(limit - 1) > max(fit.covariance.coverage_factor(SIGNIFICANCE) * error, 1e-6):
            warn(
                f"Z tends to {limit:.6g} at zero density, not to 1; --fit-scale corrects such a calibration",
                "implausible",
            )


def is_pvt(table: Table) -> bool:
    """Return whether a table has pressures, and something that gives the density."""
    kinds = (_DENSITY, _MOLAR_VOLUME, _VOLUME, _Z)
    return bool(table.find(*PRESSURE_NAMES)) and any(table.find(name) for names in kinds for name in names)


def reduce_table(
    table: Table, molar_mass_g_mol: float | None, max_pressure_Pa: float | None, fit_scale: bool
) -> list[VirialIsotherm]:
    """Return the virial series of each isotherm of one gas that has enough points, from cold to hot."""
    table = _without_vacuum(table)
    states, relative = read_states(table)
    if np.ptp(states.pressure_Pa) == 0 and np.ptp(states.reading_K) > 0:
        raise table.error("is an isobar, but B and C need isotherms: several pressures at each temperature")
    states = States(states.pressure_Pa, states.thermodynamic_K(states.reading_K), its90=False)
    density, error, is_relative = _density(table, states, molar_mass_g_mol)
    noise, fit_scale = combined_noise(table, [*relative, error]), fit_scale or is_relative
    with located(table.name):
        limits.require_at_most(len(states.isotherms_K), limits.ISOTHERMS, "isotherms")
    z = states.pressure_Pa / (density * R_PA_CM3 * states.reading_K)
    lines, isotherms, too_dense, too_few = np.array([row.number for row in table.rows]), [], [], []
    is_wanted = states.pressure_Pa <= (max_pressure_Pa or np.inf)
    for number, temperature in enumerate(states.isotherms_K):
        own = np.flatnonzero((states.isotherm == number) & is_wanted)
        own = own[np.argsort(density[own])]
        if is_relative and own.size:
            density[own], z[own] = density[own] * z[own[0]], z[own] / z[own[0]]
        dilute = np.logical_and.accumulate((GAS_LIKE_Z[0] < z[own]) & (z[own] < GAS_LIKE_Z[1]))
        too_dense += lines[own[~dilute]].tolist()
        if np.unique(density[own := own[dilute]]).size < fewest_points(fit_scale):
            too_few.append(f"{temperature:g}")
            continue
        one = States(states.pressure_Pa[own], states.reading_K[own], its90=False)
        place, own_noise = f"{table.name} at {temperature:g} K", None if noise is None else noise[own]
        with located(place), held_warnings(warn, prefix=f"{place}: "):
            isotherms.append(reduce_isotherm(one, density[own], own_noise, fit_scale))
    needed = f"{fewest_points(fit_scale)} different densities"
    if not isotherms and too_dense:
        raise table.error(
            f"Z = p/ρRT is {z[np.argmin(density)]:.3g} at the lowest density, and no isotherm "
            f"has {needed} with Z from {GAS_LIKE_Z[0]} to {GAS_LIKE_Z[1]}; "
            "check the units, and that the pressures are absolute"
        )
    if not isotherms:
        raise table.error(f"no isotherm has the {needed} that B, C and their errors need")
    if too_dense:
        table.warn(f"left out {line_list(sorted(too_dense))}, too dense for a virial series", "left out")
    if too_few:
        table.warn(f"left out {', '.join(too_few)} K, with fewer than {needed}", "left out")
    return isotherms


def _without_vacuum(table: Table) -> Table:
    """Return a table without its rows at p = 0, with which a computed isotherm often begins."""
    if (column := table.find(*PRESSURE_NAMES)) is None:
        return table
    vacuum = [row for row in table.rows if table.measured(row, column)[0] == 0]
    if len(vacuum) == len(table.rows):
        raise table.error("has no row with a pressure above zero")
    if vacuum:
        note(
            f"{table.name}: left out {line_list([row.number for row in vacuum])}, at zero pressure",
            "left out",
        )
    return replace(table, rows=tuple(row for row in table.rows if row not in vacuum))


def _density(table: Table, states: States, molar_mass_g_mol: float | None) -> tuple[Array, Array, bool]:
    """Return the density in mol/cm³, its relative error, and whether the amount of gas is unknown."""

    def positive(names: Sequence[str], quantity: units.Quantity, unit: str) -> tuple[Array, Array]:
        column = table.require(*names)
        values, errors = read_column(table, column, quantity, unit, names)
        check_rows(table, values > 0, f"{column.label} must be positive")
        return values, errors / values

    def molar_mass() -> float:
        if not molar_mass_g_mol:
            raise table.error("gives masses, so it needs the gas (--gas) or its --molar-mass")
        return molar_mass_g_mol

    for names, power in ((_DENSITY, 1), (_MOLAR_VOLUME, -1), (_VOLUME, -1)):
        if column := table.find(*names):
            kinds = [kind for kind in _KINDS if kind[2] == power and _fits(kind[0], column.unit)]
            if not kinds:
                examples = "mol/L or kg/m3" if power == 1 else "cm3/mol, m3/kg or cm3"
                raise table.error(f"{column.label} needs a unit such as {examples} in its heading")
            quantity, unit, _, by_mass = kinds[0]
            values, error = positive(names, quantity, unit)
            density = values**power / (molar_mass() if by_mass else 1)
            if quantity is not units.VOLUME:
                return density, error, False
            if table.find(*_AMOUNT):
                amount, u_amount = positive(_AMOUNT, units.AMOUNT, "mol")
            elif table.find(*_MASS):
                amount, u_amount = positive(_MASS, units.MASS, "g")
                amount = amount / molar_mass()
            else:
                table.warn("has no column n or m, so one amount of gas is fitted to each isotherm")
                return density, error, True
            return amount * density, np.hypot(error, u_amount), False
    table.require("Vm", "V", "density", *_Z, example="3='Vm (cm3/mol)'")
    z, error = positive(_Z, units.RATIO, "1")
    return states.pressure_Pa / (z * R_PA_CM3 * states.reading_K), error, False


def _fits(quantity: units.Quantity, unit: str) -> bool:
    with suppress(InputError):
        return bool(quantity.size(unit))
    return False
