"""The public reductions of measurements: p–V–T data to B and C, and a binary mixture's data to B₁₂."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.polynomial import polyval

from virialflow.api.arguments import GAS, GasLike, refuse, require_number
from virialflow.api.descriptions import Species
from virialflow.api.functions import compute
from virialflow.arrays import Array
from virialflow.display import Displayable
from virialflow.errors import InputError, held_warnings, unknown, warn
from virialflow.files.gases import load_gas
from virialflow.files.measurements import (
    ReadOptions,
    fraction_columns,
    mole_fractions,
    pure_rows,
    read_measurements,
    rows_of,
)
from virialflow.files.tables import Source, Table
from virialflow.files.text import warn_about
from virialflow.files.writing import TableRow, rows_from, write_csv
from virialflow.fitting.cross import cross_from_mixture
from virialflow.gas_data import USABLE_STATUSES, Gas
from virialflow.isotherms.columns import open_table, source_name
from virialflow.isotherms.pvt import NAMES, VirialIsotherm, is_pvt, reduce_table
from virialflow.isotherms.results import measurement_rows
from virialflow.limits import require_positive
from virialflow.wording import counted, literal, plus_minus

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MixturePoints = list[tuple[float | None, ...]]  # T, the mole fraction, B and its uncertainty


@dataclass(frozen=True, eq=False, repr=False)
class VirialReduction(Displayable):
    """What `reduce_pvt` returns. Each array has a value for each isotherm, from cold to hot.

    `plot(ax, quantity="B")` draws the "isotherms", which is the default, "B" or "C".
    """

    source: str
    gas: str
    isotherms: tuple[VirialIsotherm, ...]

    @property
    def temperature_K(self) -> Array:
        """The mean thermodynamic temperatures."""
        return np.array([one.temperature_K for one in self.isotherms])

    @property
    def B_cm3_mol(self) -> Array:
        """The second virial coefficients."""
        return np.array([one.series[0] for one in self.isotherms])

    @property
    def C_cm6_mol2(self) -> Array:
        """The third virial coefficients."""
        return np.array([one.series[1] for one in self.isotherms])

    @property
    def covariance(self) -> Array:
        """The 2 × 2 covariance matrices of B and C."""
        return np.array([one.covariance for one in self.isotherms])

    def rows(self) -> list[TableRow]:
        """Return a row for each isotherm."""
        return [
            {
                "temperature_K": one.temperature_K,
                "B_cm3_mol": one.series[0],
                "u_B_cm3_mol": math.sqrt(one.covariance[0, 0]),
                "C_cm6_mol2": one.series[1],
                "u_C_cm6_mol2": math.sqrt(one.covariance[1, 1]),
                "covariance_cm9_mol3": one.covariance[0, 1],
                "points": one.Z.size,
                "terms": one.series.size,
                "rms_residual": one.rms_residual,
                "scale": None if one.scale == 1 else one.scale,
            }
            for one in self.isotherms
        ]

    def write_measurements(self, path: str | Path) -> None:
        """Write B and C as a file of measurements, which `fit` and `load_gas` read."""
        second = measurement_rows(self.gas, "pressure", self._estimates("B"), self.source)
        third = measurement_rows(self.gas, "third_pressure", self._estimates("C"), self.source)
        write_csv(Path(path), second + third)

    def _estimates(self, quantity: str) -> tuple[Array, Array, Array]:
        """Return the temperatures, with "B" or "C" and its standard uncertainty."""
        i = "BC".index(quantity)
        return self.temperature_K, (self.B_cm3_mol, self.C_cm6_mol2)[i], np.sqrt(self.covariance[:, i, i])

    def _title(self) -> str:
        temperature, b, u_b = self._estimates("B")
        first = f"B({temperature[0]:g} K) = {plus_minus(b[0], u_b[0])} cm³/mol"
        return f"{self.gas or self.source}, {counted(b.size, 'isotherm')}, {first}"

    def _draw(self, axes: "Axes", /, quantity: str = "isotherms") -> None:
        labels = {"B": "$B$ / cm³ mol⁻¹", "C": "$C$ / cm⁶ mol⁻²"}
        if quantity in labels:
            axes.errorbar(*self._estimates(quantity), fmt="o")
            axes.set(xlabel="$T$ / K", ylabel=labels[quantity])
            return
        if quantity != "isotherms":
            raise InputError(unknown("quantity", str(quantity), ["isotherms", *labels]))
        for one in self.isotherms:
            density, grid = one.density_mol_cm3, np.linspace(0, one.density_mol_cm3.max())
            (line,) = axes.plot(1e3 * grid, polyval(grid, one.series), linewidth=0.8)
            label = f"{one.temperature_K:g} K"
            axes.plot(1e3 * density, (one.Z - 1) / density, "o", color=line.get_color(), label=label)
        axes.set(xlabel="$ρ$ / mol L⁻¹", ylabel="$(Z - 1)/ρ$ / cm³ mol⁻¹", xlim=(0, None))
        if len(self.isotherms) <= 10:
            axes.legend()


def reduce_pvt(
    data: Source,
    gas: GasLike | None = None,
    *,
    molar_mass_g_mol: float | None = None,
    max_pressure_Pa: float | None = None,
    fit_scale: bool = False,
    options: ReadOptions | None = None,
) -> VirialReduction:
    """Reduce p–V–T data to the second and third virial coefficients, with their covariance.

    Each isotherm is fitted to p = ρRT (1 + Bρ + Cρ² + …), with as many terms as its points show. The
    errors hold the scatter, or the stated uncertainties, and an allowance for cutting the series.

    Parameters
    ----------
    data : str, path or DataFrame
        A table of `T`, `p` and one of `Vm`, `density`, `Z`, or `V` with `n` or `m`. Each heading has
        its unit, as in ``p (MPa)``. Columns such as ``u(p)`` give standard uncertainties.
    gas : str, path or loaded gas, optional
        The gas, which gives the molar mass and labels the measurements.
    molar_mass_g_mol : float, optional
        In place of the gas's, for a table by mass.
    max_pressure_Pa : float, optional
        Points above it are left out.
    fit_scale : bool
        Whether each isotherm's densities get a fitted factor, as for an uncalibrated volume.
    options : ReadOptions, optional
        New headings for columns, the unit of a bare temperature, and the sheet of a workbook.

    Returns
    -------
    VirialReduction
        The arrays `temperature_K`, `B_cm3_mol`, `C_cm6_mol2` and `covariance`, with `to_frame()`,
        `plot()` and `write_measurements(path)`.

    Examples
    --------
    >>> from pandas import DataFrame
    >>> volumes = [4.9735, 2.4793, 1.2325, 0.8170]
    >>> table = DataFrame({"T (K)": 300, "p (MPa)": [0.5, 1, 2, 3], "Vm (L/mol)": volumes})
    >>> reduce_pvt(table).B_cm3_mol.round(0)
    array([-15.])

    References
    ----------
    J. H. Dymond and E. B. Smith, The Virial Coefficients of Pure Gases and Mixtures (Oxford, 1980).
    """
    require_number(molar_mass_g_mol=molar_mass_g_mol, max_pressure_Pa=max_pressure_Pa)
    require_positive(molar_mass=molar_mass_g_mol, highest_pressure=max_pressure_Pa)
    gases = [] if gas is None else [_load_without_measurements(gas)]
    table = open_table(data, NAMES, "T (K),p (MPa),Vm (L/mol)", options)
    rows, fractions = rows_of(table, gases), fraction_columns(table, gases)
    try:
        table = replace(table, rows=tuple(pure_rows(table, rows, fractions, next(iter(gases), None))))
    except InputError:
        label = fractions[0].column.label
        raise table.error(
            f"by its column {label}, is of a mixture; name its gases with --gas and --with"
        ) from None
    molar_mass = molar_mass_g_mol or (gases[0].molecule.molar_mass_g_mol if gases else None)
    isotherms = reduce_table(table, molar_mass, max_pressure_Pa, fit_scale)
    return VirialReduction(Path(table.name).name, gases[0].key if gases else "", tuple(isotherms))


def _load_without_measurements(gas: GasLike) -> Gas:
    if not isinstance(gas, GasLike):
        refuse("gas", gas, GAS)
    return gas if isinstance(gas, Gas) else load_gas(gas, measurements=False)


@dataclass(frozen=True, eq=False, repr=False)
class CrossReduction(Displayable):
    """What `reduce_mixture` returns. Each array has a value for each temperature and composition."""

    source: str
    gases: tuple[str, str]
    sets: tuple[str, str]  # those that gave the pure gases' B
    temperature_K: Array
    fraction: Array  # of the second gas
    mixture_cm3_mol: Array
    u_mixture_cm3_mol: Array
    first_cm3_mol: Array
    second_cm3_mol: Array
    B12_cm3_mol: Array
    u_B12_cm3_mol: Array  # NaN where the mixture's B has no uncertainty

    def rows(self) -> list[TableRow]:
        """Return a row for each temperature and composition."""
        sets = {"first_set": self.sets[0], "second_set": self.sets[1]}
        arrays = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return [{**row, **sets} for row in rows_from(arrays)]

    def write_measurements(self, path: str | Path) -> None:
        """Write B₁₂ as a file of measurements, which `virialflow fit GAS --with GAS --data` reads."""
        note = f"reduced with the sets {self.sets[0]} and {self.sets[1]}"
        columns = self.temperature_K, self.B12_cm3_mol, self.u_B12_cm3_mol
        rows = measurement_rows(self.gases[0], "pressure", columns, self.source, note)
        write_csv(Path(path), [{**row, "partner": self.gases[1]} for row in rows], ["gas", "partner"])

    def _title(self) -> str:
        return f"B₁₂ of {' with '.join(self.gases)}, {counted(self.fraction.size, 'value')}"

    def _draw(self, axes: "Axes", /) -> None:
        axes.errorbar(self.temperature_K, self.B12_cm3_mol, np.nan_to_num(self.u_B12_cm3_mol), fmt="o")
        axes.set(xlabel="$T$ / K", ylabel="$B_{12}$ / cm³ mol⁻¹", title=literal(" with ".join(self.gases)))


def reduce_mixture(
    data: Source,
    first: GasLike | Species,
    second: GasLike | Species,
    fraction: float | None = None,
    *,
    max_pressure_Pa: float | None = None,
    fit_scale: bool = False,
    options: ReadOptions | None = None,
) -> CrossReduction:
    """Reduce a binary mixture's second virial coefficient, or its p–V–T data, to B₁₂.

    B₁₂ = (B − x₁² B₁₁ − x₂² B₂₂)/(2 x₁ x₂). The pure gases' B are computed, and their uncertainties
    join that of the mixture's B.

    Parameters
    ----------
    data : str, path or DataFrame
        A table of T and the mixture's B, or one that `reduce_pvt` reads. A column such as ``x(Kr)``
        gives the mole fraction of each row.
    first, second : str, path, loaded gas or Species
        The two gases. Each takes its set ``"best"``, unless it is a `Species` with another.
    fraction : float, optional
        The mole fraction of the second gas, for a table that gives none.
    max_pressure_Pa, fit_scale, options : optional
        As in `reduce_pvt`.

    Returns
    -------
    CrossReduction
        The arrays `temperature_K`, `fraction`, `B12_cm3_mol` and `u_B12_cm3_mol`, with `to_frame()`,
        `plot()` and `write_measurements(path)`.

    Examples
    --------
    >>> from pandas import DataFrame
    >>> table = DataFrame({"T (K)": [300], "B (cm3/mol)": [-40.5], "x(Kr)": [0.75]})
    >>> reduce_mixture(table, "Ar", "Kr").B12_cm3_mol.round(0)
    array([-30.])

    References
    ----------
    J. H. Dymond and E. B. Smith, The Virial Coefficients of Pure Gases and Mixtures (Oxford, 1980).
    """
    require_number(max_pressure_Pa=max_pressure_Pa, fraction=fraction)
    require_positive(highest_pressure=max_pressure_Pa)
    if fraction is not None and not 0 < fraction < 1:
        raise InputError(f"the mole fraction must lie between 0 and 1, not {fraction:g}")
    species = [one if isinstance(one, Species) else Species(one, "best") for one in (first, second)]
    pair = _load_without_measurements(species[0].gas), _load_without_measurements(species[1].gas)
    if pair[0].key == pair[1].key:
        raise InputError(f"a mixture needs two different gases, not {pair[0].key} twice")
    with held_warnings() as said:
        table = open_table(data, (*NAMES, "B"), "T (K),B (cm3/mol),x2", options)
    if fraction is not None and fraction_columns(table, pair):
        raise table.error("has its own mole fractions, so it takes no --fraction")
    if is_pvt(table):
        for message in said:
            warn(message)
        points = _from_pvt(table, pair, fraction, max_pressure_Pa, fit_scale)
    else:
        points = _from_measurements(data, pair, fraction, options)
    if not points or np.isnan(np.array(points, dtype=float)[:, 1]).any():
        raise table.error(f"needs a mixture's rows, with a column x({pair[1].key}) or --fraction")
    temperatures, x, mixture, stated = np.array(points, dtype=float).T
    pure = [compute(one, temperatures, "pressure")["pressure"] for one in species]
    variance = stated**2
    for share, one in zip((1 - x, x), pure, strict=True):
        variance += 0 if one.band is None else (share**2 * one.band.uncertainty) ** 2
    return CrossReduction(
        Path(source_name(data)).name,
        (pair[0].key, pair[1].key),
        (pure[0].set, pure[1].set),
        *(temperatures, x, mixture, stated, pure[0].value, pure[1].value),
        cross_from_mixture(mixture, pure[0].value, pure[1].value, x),
        np.sqrt(variance) / (2 * x * (1 - x)),
    )


def _from_measurements(
    data: Source, pair: tuple[Gas, Gas], fraction: float | None, options: ReadOptions | None
) -> _MixturePoints:
    rows = read_measurements(data, options, pair=pair)
    usable = [r for r in rows if r.effect == "pressure" and r.status in USABLE_STATUSES and r.temperature_K]
    if len(usable) < len(rows):
        warn_about(
            source_name(data),
            f"left out {len(rows) - len(usable)} row(s), excluded or not of B(T)",
            "left out",
        )
    return [(row.temperature_K, row.mole_fraction or fraction, row.value, row.uncertainty) for row in usable]


def _from_pvt(
    table: Table,
    pair: tuple[Gas, Gas],
    fraction: float | None,
    max_pressure_Pa: float | None,
    fit_scale: bool,
) -> _MixturePoints:
    rows, columns = rows_of(table, pair), fraction_columns(table, pair)
    by_line = (
        mole_fractions(table, rows, columns, pair) if columns else {r.number: fraction or 0 for r in rows}
    )
    points: _MixturePoints = []
    for x in sorted(set(by_line.values()) - {0}):
        own = replace(table, rows=tuple(row for row in rows if by_line.get(row.number) == x))
        molar_mass = (1 - x) * pair[0].molecule.molar_mass_g_mol + x * pair[1].molecule.molar_mass_g_mol
        for one in reduce_table(own, molar_mass, max_pressure_Pa, fit_scale):
            points.append((one.temperature_K, x, one.series[0], one.covariance[0, 0] ** 0.5))
    return points
