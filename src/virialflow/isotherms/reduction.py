"""From the bench to B: p–V–T data to B and C."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.polynomial import polyval

from virialflow.api.arguments import GAS, GasLike, refuse, require_number
from virialflow.arrays import Array
from virialflow.display import Displayable
from virialflow.errors import InputError, unknown
from virialflow.files.gases import load_gas
from virialflow.files.measurements import ReadOptions, fraction_columns, pure_rows, rows_of
from virialflow.files.tables import Source
from virialflow.files.writing import TableRow, write_csv
from virialflow.gas_data import Gas
from virialflow.isotherms.columns import open_table
from virialflow.isotherms.pvt import VirialIsotherm
from virialflow.isotherms.pvt_reading import NAMES, reduce_table
from virialflow.isotherms.tables import measurement_rows
from virialflow.limits import require_positive
from virialflow.report.wording import counted, plus_minus

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    gases = [] if gas is None else [loaded(gas)]
    table = open_table(data, NAMES, "T (K),p (MPa),Vm (L/mol)", options)
    rows, fractions = rows_of(table, gases), fraction_columns(table, gases)
    try:
        table = replace(table, rows=tuple(pure_rows(table, rows, fractions, next(iter(gases), None))))
    except InputError:
        label = fractions[0].column.label
        raise InputError(
            f"{table.name}: by its column {label}, is of a mixture; name its gases with --gas and --with"
        ) from None
    molar_mass = molar_mass_g_mol or (gases[0].molecule.molar_mass_g_mol if gases else None)
    isotherms = reduce_table(table, molar_mass, max_pressure_Pa, fit_scale)
    return VirialReduction(Path(table.name).name, gases[0].key if gases else "", tuple(isotherms))


def loaded(gas: GasLike) -> Gas:
    """Return a gas's molecule and names, without its measurements."""
    if not isinstance(gas, GasLike):
        refuse("gas", gas, GAS)
    return gas if isinstance(gas, Gas) else load_gas(gas, measurements=False)
