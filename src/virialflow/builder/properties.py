"""The keys of a built gas's molecule file: computed tensors, scaled to what is measured, with uncertainties.

The calculation holds the nuclei still, so its polarizabilities are electronic. That is all that light sees.
A static field also displaces the nuclei, which adds a third to the polarizability of CF₄; this vibrational
part is estimated from the number of fluorine atoms, and taken as isotropic.
"""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from virialflow.arrays import Array
from virialflow.builder.accuracy import LEAST_DIPOLE_DEBYE, LEAST_QUADRUPOLE_AU, accuracy
from virialflow.builder.chemistry import Calculation
from virialflow.builder.fluids import Fluid
from virialflow.builder.measured import Measured, Value
from virialflow.builder.structures import Subject
from virialflow.errors import InputError, warn
from virialflow.files import units
from virialflow.files.molecules.schema import FORMAT_VERSION
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import TRANSPARENT_NM

Keys = dict[str, Any]

DEFAULT_SET = "best"
MEASURED_DIPOLE_DEBYE = 0.02  # the uncertainty of a measured dipole that states none; tables differ by this
SURPRISING = 4  # a measured value so many uncertainties from the computed one is warned of
MISTAKEN = 1.8  # a mean polarizability that is off by this factor is in another unit, or of another gas
BLUE_LIMIT_NM, BLUE_LIMIT_RESONANCES = 400.0, 3.5  # one oscillator serves only far from its resonance
# The vibrational part was compared with measurements for bonds between these elements. Those to boron,
# silicon or a metal are more polar, so its uncertainty is then raised, by judgement, by the whole part for
# fluorine and by a share of the electronic polarizability.
COMPARED_ELEMENTS, POLAR_BONDS_SHARE = ("H", "C", "N", "O", "F", "S", "Cl", "Br", "I"), 0.15
NOISE_AU = 2e-4  # a smaller moment is zero by symmetry
_DEBYE = units.DIPOLE.factor("au", "debye")


def molecule_keys(subject: Subject, calculation: Calculation, measured: Measured, fluid: Fluid) -> Keys:
    """Return the content of the molecule file, in the order in which it is written."""
    atoms, compound = calculation.atoms, subject.compound
    keys = {
        "format_version": FORMAT_VERSION,
        "name": compound.name or compound.formula,
        "formula": compound.formula,
        "molar_mass": round(float(subject.structure.masses.sum()), 4),
        "source": f"{atoms.method}/{atoms.basis}",
        "note": _note(subject, calculation),
        "default_set": DEFAULT_SET,
        "caveat": subject.caveat,
        "dipole": _dipole(atoms, measured.dipole),
        "quadrupole": _quadrupole(atoms),
        **_polarizabilities(atoms, measured),
        "moments_of_inertia": _inertia(subject, calculation),
        "heat_capacity": _heat_capacity(atoms, fluid),
        "vapour_pressure": fluid.saturation
        and asdict(fluid.saturation) | {"source": fluid.saturation_source},
    }
    return {key: entry for key, entry in keys.items() if entry}


def dipole_debye(atoms: Atoms) -> float:
    """Return the size of the computed dipole."""
    return float(np.linalg.norm(atoms.dipole)) * _DEBYE


def mean(tensor: Any) -> float:
    """Return a third of a matrix's trace."""
    return float(np.trace(tensor)) / 3


def fluorines(atoms: Atoms) -> int:
    """Return the number of fluorine atoms."""
    return sum(atom.element == "F" for atom in atoms.atoms)


def has_infrared_bands(atoms: Atoms) -> bool:
    """Whether some vibration changes the dipole. None does in an atom, or between two like atoms."""
    return len(atoms.atoms) > 2 or len({atom.element for atom in atoms.atoms}) > 1


def _note(subject: Subject, calculation: Calculation) -> str:
    cas = f" CAS {subject.compound.cas}." if subject.compound.cas else ""
    return (
        f"Made by `virialflow build`.{cas} Point group {calculation.point_group}. "
        f"Geometry: {_geometry_source(subject, calculation)}."
    )


def _geometry_source(subject: Subject, calculation: Calculation) -> str:
    if subject.file is None or subject.structure.optimize:
        return calculation.geometry_source
    return subject.file.name + (f" ({subject.comment[:200]})" if subject.comment else "")


def _rounded(values: Any, digits: int = 7) -> Any:
    """Return numbers to so many digits of the largest, and a diagonal matrix as its diagonal."""
    array: Array = np.asarray(values, dtype=float)
    array = array.round(digits - 1 - math.floor(math.log10(np.abs(array).max() or 1))) + 0.0
    if array.ndim == 2 and not (array - np.diag(np.diag(array))).any():
        array = np.diag(array)
    return array.tolist()


def _entry(value: Any, uncertainty: float, unit: str, source: str = "", note: str = "") -> Keys:
    entry = {"value": _rounded(value), "uncertainty": _rounded(uncertainty, 2), "unit": unit}
    return entry | {key: text for key, text in (("source", source), ("note", note)) if text}


def _warn_if_surprising(what: str, measured: float, computed: float, error: float, unit: str) -> None:
    if abs(measured - computed) > SURPRISING * error:
        warn(
            f"the given {what}, {measured:.4g} {unit}, is far from the calculation's {computed:.4g} {unit}; "
            "it was used, but check it",
            "implausible",
        )


def _dipole(atoms: Atoms, measured: Value | None) -> Keys | None:
    size = dipole_debye(atoms)
    error = accuracy().dipole * max(size, LEAST_DIPOLE_DEBYE)
    if size < NOISE_AU * _DEBYE:
        if measured and measured.value:
            raise InputError(f"a dipole of {measured.value:g} debye is given, but symmetry allows none")
        return None
    direction = np.array(atoms.dipole) * _DEBYE / size
    if measured is None:
        return _entry(size * direction, error, "debye")
    _warn_if_surprising("dipole", measured.value, size, error, "debye")
    if not measured.value:
        raise InputError(f"a dipole of zero is given, but this geometry is polar ({size:.2g} debye)")
    error = MEASURED_DIPOLE_DEBYE if measured.uncertainty is None else measured.uncertainty
    note = f"The direction is computed; so is a size of {size:.3f}."
    return _entry(measured.value * direction, error, "debye", measured.source, note)


def _quadrupole(atoms: Atoms) -> Keys | None:
    largest = float(np.abs(np.linalg.eigvalsh(atoms.quadrupole)).max())
    error = accuracy().quadrupole * max(largest, LEAST_QUADRUPOLE_AU)
    return _entry(atoms.quadrupole, error, "au") if largest > NOISE_AU else None


def _polarizabilities(atoms: Atoms, measured: Measured) -> Keys:
    """Return the static and the optical polarizability, and the dispersion between them.

    A measured electronic or optical mean scales both tensors, since their ratio is computed far better than
    their size. A measured static mean scales the static tensor alone.
    """
    electronic, optical = np.array(atoms.static_polarizability), np.array(atoms.optical_polarizability)
    # With one oscillator, α(λ) = α(∞)/(1 − λ₀²/λ²).
    resonance_nm = atoms.wavelength_nm * math.sqrt(max(1 - mean(electronic) / mean(optical), 0))
    wavelength_nm = measured.wavelength_nm or atoms.wavelength_nm
    if wavelength_nm < 2 * resonance_nm and measured.wavelength_nm:
        raise InputError(
            f"{wavelength_nm:g} nm is too near the molecule's resonance at {resonance_nm:.0f} nm"
        )
    optical *= (1 - (resonance_nm / atoms.wavelength_nm) ** 2) / (1 - (resonance_nm / wavelength_nm) ** 2)

    from_static = _scale("electronic", measured.electronic, mean(electronic))
    from_optical = _scale("optical", measured.optical, mean(optical))
    computed = Value(1.0, accuracy().polarizability, "")
    static_scale, optical_scale = (
        from_static or from_optical or computed,
        from_optical or from_static or computed,
    )
    note = "The anisotropy is computed." if from_optical else "The computed tensor, scaled as the static one."
    entry = _entry(
        optical_scale.value * optical,
        (optical_scale.uncertainty or 0) * mean(optical),
        "au",
        optical_scale.source,
        note if optical_scale is not computed else "",
    )
    keys: Keys = {
        "static_polarizability": _static(atoms, static_scale, measured.static) | _anisotropy(electronic),
        "optical_polarizability": [{"wavelength_nm": wavelength_nm, **entry, **_anisotropy(optical)}],
    }
    if resonance_nm and wavelength_nm > 2 * resonance_nm:
        shortest = math.ceil(max(BLUE_LIMIT_NM, BLUE_LIMIT_RESONANCES * resonance_nm))
        keys["dispersion"] = {
            "range_nm": [min(shortest, wavelength_nm), max(TRANSPARENT_NM[1], wavelength_nm)],
            "oscillators": [{"wavelength_nm": round(resonance_nm, 2), "strength": 1}],
            "assumed_uncertainty": accuracy().dispersion,
            "note": "One oscillator, through the computed static and optical means.",
        }
    return keys


def _anisotropy(tensor: Array) -> Keys:
    """Return the uncertainty of a computed anisotropy. Its error goes with the mean, and not with itself."""
    spread, error = float(np.ptp(np.linalg.eigvalsh(tensor))), accuracy().anisotropy * mean(tensor)
    return {"anisotropy_uncertainty": _rounded(min(error / spread, 1), 2)} if spread > NOISE_AU else {}


def _scale(kind: str, measured: Value | None, computed: float, error: float | None = None) -> Value | None:
    """Return the ratio of a measured mean polarizability to the computed one, with its uncertainty."""
    if measured is None:
        return None
    ratio = measured.value / computed
    if not 1 / MISTAKEN < ratio < MISTAKEN:
        raise InputError(
            f"the given {kind} polarizability, {measured.value:.4g} au, is {ratio:.2g} times the computed "
            "one; check its unit, which is Å3 unless another follows the number"
        )
    own = measured.uncertainty
    own = accuracy().tabulated_polarizability * measured.value if own is None else own
    spread = math.hypot(own, error or accuracy().polarizability * computed)
    _warn_if_surprising(f"{kind} polarizability", measured.value, computed, spread, "au")
    return Value(ratio, own / computed, measured.source)


def _static(atoms: Atoms, scale: Value, measured: Value | None) -> Keys:
    electronic, figures = scale.value * np.array(atoms.static_polarizability), accuracy()
    vibration, error = 0.0, (scale.uncertainty or 0) * mean(atoms.static_polarizability)
    if has_infrared_bands(atoms):
        # The part for each fluorine atom was found in larger molecules. That of HF or ClF is far smaller.
        of_fluorine = figures.vibration_per_fluorine_au * fluorines(atoms) if len(atoms.atoms) > 2 else 0.0
        vibration = figures.vibration_share * mean(electronic) + of_fluorine
        error = math.hypot(
            error,
            figures.vibration_share_error * mean(electronic),
            figures.vibration_per_fluorine_error * of_fluorine,
        )
        if any(atom.element not in COMPARED_ELEMENTS for atom in atoms.atoms):
            error = math.hypot(error, POLAR_BONDS_SHARE * mean(electronic), of_fluorine)
    whole = electronic + vibration * np.eye(3)
    if measured and (ratio := _scale("static", measured, mean(whole), error)):
        error = (ratio.uncertainty or 0) * mean(whole)
        return _entry(ratio.value * whole, error, "au", measured.source, "The anisotropy is computed.")
    notes = ["The source gives the electronic mean; the anisotropy is computed."] if scale.source else []
    notes += [f"Includes an estimated vibrational part of {vibration:.2f} au."] if vibration else []
    return _entry(whole, error, "au", scale.source, " ".join(notes))


def _inertia(subject: Subject, calculation: Calculation) -> Keys | None:
    if len(calculation.atoms.atoms) == 1:
        return None
    source = _geometry_source(subject, calculation)
    return {"value": _rounded(calculation.inertia_u_angstrom2), "unit": "u Å2", "source": source}


def _heat_capacity(atoms: Atoms, fluid: Fluid) -> Keys | None:
    if len(atoms.atoms) == 1:
        return {"value": 2.5, "unit": "R", "source": "translation alone"}
    if len(fluid.cp_over_R) < 2:
        return None
    values = [round(float(value), 4) for value in fluid.cp_over_R.values()]
    return {"temperatures_K": list(fluid.cp_over_R), "value": values, "unit": "R", "source": fluid.cp_source}
