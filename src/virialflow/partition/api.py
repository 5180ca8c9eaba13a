"""From a source of levels to the table of a molecule's thermodynamic functions."""

import os
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from virialflow.api.arguments import numbers, refuse, require_number
from virialflow.display import Displayable
from virialflow.errors import InputError, located, unknown, warn
from virialflow.files.records import read_record
from virialflow.files.tables import Headings
from virialflow.files.units import TEMPERATURE
from virialflow.files.writing import TableRow, rows_from
from virialflow.limits import require_positive
from virialflow.partition import model_levels
from virialflow.partition.functions import REFERENCE_K, Thermodynamics, thermodynamics, uncertainties
from virialflow.partition.level_files import read_levels
from virialflow.partition.levels import DATA, Levels
from virialflow.partition.model_levels import LinearMolecule, linear_levels
from virialflow.partition.sums import Shortfall, shortfall, warn_if_short
from virialflow.wording import counted, formula_text, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BUNDLED_MOLECULES = ("CO", "N2")
LABELS = {
    "Q": "Q",
    "Q_prime": "Q′",
    "Q_double_prime": "Q″",
    "Cp_J_mol_K": "Cp / J mol⁻¹ K⁻¹",
    "S_J_mol_K": "S / J mol⁻¹ K⁻¹",
    "H_minus_H0_J_mol": "H − H(0) / J mol⁻¹",
    "hcf_J_mol": "hcf / J mol⁻¹",
    "gef_J_mol_K": "gef / J mol⁻¹ K⁻¹",
}


@dataclass(frozen=True, eq=False, repr=False)
class PartitionFunction(Displayable, Thermodynamics):
    """What `partition_function` returns. Each function, such as `Q` or `Cp_J_mol_K`, is an array.

    `plot(ax, quantity="Cp_J_mol_K")` draws one of them, by default Q.
    """

    name: str
    uncertainty: Thermodynamics | None  # the standard uncertainty of each function, if the levels have any
    shortfall: Shortfall
    spin_convention: str

    def rows(self) -> list[TableRow]:
        """Return a row for each temperature: the functions, any uncertainties and the estimated shortfall."""
        columns = {field.name: getattr(self, field.name) for field in fields(Thermodynamics)}
        for name in LABELS if self.uncertainty else ():
            columns[f"u_{name}"] = np.where(np.isnan(columns[name]), np.nan, getattr(self.uncertainty, name))
        columns |= {"Q_shortfall": self.shortfall.Q.round(6), "Cp_shortfall": self.shortfall.Cp.round(6)}
        return [{**row, "spin_convention": self.spin_convention} for row in rows_from(columns)]

    def _title(self) -> str:
        low, high = self.temperature_K.min(), self.temperature_K.max()
        if low == high:
            return f"{self.name} at {low:g} K, Q = {self.Q[0]:.6g}"
        return f"{self.name} at {counted(self.Q.size, 'temperature')} from {low:g} to {high:g} K"

    def _draw(self, axes: "Axes", /, quantity: str = "Q") -> None:
        if quantity not in LABELS:
            raise InputError(unknown("quantity", str(quantity), LABELS))
        order = np.argsort(self.temperature_K)
        axes.plot(self.temperature_K[order], getattr(self, quantity)[order], "-" if order.size > 15 else "o-")
        axes.set(xlabel="$T$ / K", ylabel=LABELS[quantity], title=literal(formula_text(self.name)))


def partition_function(source: str | Path, temperatures_K: ArrayLike, **options: Any) -> PartitionFunction:
    """Sum a molecule's energy levels to its partition function and ideal-gas thermodynamic functions.

    With x = hcE/kT, the sums are Q = Σ g e⁻ˣ, Q′ = Σ g x e⁻ˣ and Q″ = Σ g x² e⁻ˣ. Then
    H − H(0) = RT (Q′/Q + 5/2) and Cp = R [Q″/Q − (Q′/Q)² + 5/2].

    Parameters
    ----------
    source : str or path
        An ExoMol states file, a BT2 list, a table of levels, a YAML file of a linear molecule's
        constants, or "CO" or "N2", whose constants are bundled.
    temperatures_K : float or array
        The temperatures, in K.
    spin : {"full", "fractional"}, optional
        Whether nuclear-spin states count in full (ExoMol, HITRAN) or as fractions of one (JANAF).
    zero : {"lowest", "file"}, optional
        Whether Q counts energies from the lowest allowed level, the default, or from the file's zero.
    molar_mass_g_mol, spin_states : optional
        The molar mass and Π(2I + 1), where the source does not give them.
    max_energy_cm, max_J : float, optional
        Where to cut the list. Energies are in cm⁻¹.
    top_up : str or path, optional
        "water", or the YAML file of a Padé rotor, whose levels carry the list up to dissociation.
    uncertainty_cm, uncertainty_column, layout : optional
        The uncertainty of every level, the column of an ExoMol file that holds it, and the file's layout.
    sheet, columns : optional
        The sheet of a workbook, and new headings for a table's columns, as in `ReadOptions`.

    Returns
    -------
    PartitionFunction
        The arrays `temperature_K`, `Q`, `Q_prime`, `Q_double_prime`, `Cp_J_mol_K`, `S_J_mol_K` (at
        1 bar), `H_minus_H0_J_mol`, `hcf_J_mol` and `gef_J_mol_K`, with `to_frame()` and `plot()`.

    Examples
    --------
    >>> nitrogen = partition_function("N2", 298.15, spin="fractional")
    >>> round(float(nitrogen.S_J_mol_K[0]), 1)
    191.6

    References
    ----------
    M. Vidler and J. Tennyson, J. Chem. Phys. 113, 9766 (2000).
    """
    for name in options.keys() - (known := load_levels.__kwdefaults__ or {}):
        raise InputError(unknown("option", name, known))
    temperatures_K = numbers("temperatures_K", temperatures_K, TEMPERATURE, "K")
    levels = load_levels(source, **options)
    functions, lacking = thermodynamics(levels, temperatures_K), warn_if_short(levels, temperatures_K)
    if not lacking.matters.any() and shortfall(levels, REFERENCE_K).matters.any():
        warn(
            f"hcf and gef count from {REFERENCE_K} K, for which the list of levels is too short",
            "not converged",
        )
    if levels.molar_mass_g_mol is None:
        warn(
            "the entropy and the Gibbs function are left out, because they need the mass (--molar-mass)",
            "left out",
        )
    elif levels.convention == "full" and levels.spin_states != 1 and not options.get("spin"):
        warn(
            "Q, S and gef count the nuclear-spin states; --spin fractional leaves them out, as JANAF does",
            "assumed",
        )
    return PartitionFunction(
        **asdict(functions),
        name=Path(source).name,
        uncertainty=None if levels.uncertainty_cm is None else uncertainties(levels, temperatures_K),
        shortfall=lacking,
        spin_convention=levels.convention,
    )


def load_levels(
    source: str | Path,
    *,
    layout: str | None = None,
    uncertainty_column: int | None = None,
    uncertainty_cm: float | None = None,
    spin: Literal["full", "fractional"] | None = None,
    spin_states: int | None = None,
    molar_mass_g_mol: float | None = None,
    max_energy_cm: float | None = None,
    max_J: float | None = None,
    top_up: str | Path | None = None,
    zero: Literal["lowest", "file"] | None = None,
    sheet: str | None = None,
    columns: Headings | None = None,
) -> Levels:
    """Return the levels that `partition_function` sums: read, then cut, topped up and put in a convention."""
    if not isinstance(source, str | os.PathLike):
        refuse("source", source, "a file's path, 'CO' or 'N2'")
    require_number(uncertainty_cm=uncertainty_cm, molar_mass_g_mol=molar_mass_g_mol, spin_states=spin_states)
    require_number(max_energy_cm=max_energy_cm, max_J=max_J)
    for kind, word, words in (("spin", spin, ("full", "fractional")), ("zero", zero, ("lowest", "file"))):
        if word not in (None, *words):
            raise InputError(unknown(kind, str(word), words))
    require_positive(uncertainty=uncertainty_cm, molar_mass=molar_mass_g_mol, highest_energy=max_energy_cm)
    if constants := _constants_file(source):
        molecule = read_record(constants, LinearMolecule)
        with located(constants):
            levels = linear_levels(replace(molecule, max_energy_cm=max_energy_cm or molecule.max_energy_cm))
    else:
        levels = read_levels(Path(source), layout, uncertainty_column, zero, sheet, columns)
    levels = replace(
        levels,
        uncertainty_cm=np.full(len(levels), uncertainty_cm) if uncertainty_cm else levels.uncertainty_cm,
        spin_states=spin_states or levels.spin_states,
        molar_mass_g_mol=molar_mass_g_mol or levels.molar_mass_g_mol,
        keeps_zero=zero == "file",
    ).cut(max_energy_cm, max_J)
    if top_up == "water" and round(levels.molar_mass_g_mol or 18) != 18:
        raise InputError(f"{source}: its molar mass is not that of H₂¹⁶O, for which the water top-up is made")
    if top_up is not None:
        levels = model_levels.top_up(levels, model_levels.read_rotor(top_up))
    return levels.in_convention(spin) if spin else levels


def _constants_file(source: str | Path) -> Path | None:
    """Return the YAML file that `source` is, or that it names as a bundled molecule; else None."""
    path = Path(source)
    if path.suffix.lower() in (".yaml", ".yml"):
        return path
    if path.is_file() or path.suffix or len(path.parts) != 1:
        return None
    if path.name.upper() not in BUNDLED_MOLECULES:
        raise InputError(f"{source}: is neither a file nor one of the bundled {', '.join(BUNDLED_MOLECULES)}")
    return DATA / f"{path.name.upper()}.yaml"
