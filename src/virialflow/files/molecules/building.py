"""A molecule file's numbers, converted to SI, put on the molecule's axes and checked."""

from collections.abc import Callable
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import constants

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError, held_warnings, located, note, warn
from virialflow.files import units
from virialflow.files.molecules.axes import ROUNDING, Axes, find_axes, vector
from virialflow.files.molecules.schema import (
    LOWER_TRIANGLE,
    Components,
    MoleculeFile,
    QuadrupoleEntry,
    Rotation,
    TensorEntry,
)
from virialflow.files.yaml_text import Document, Place
from virialflow.molecule.properties import (
    Axial,
    Dispersion,
    GradientHyperpolarizability,
    HeatCapacity,
    Molecule,
    Optical,
    Oscillator,
    QuadrupolePolarizability,
    SecondHyperpolarizability,
    Symmetry,
    Tensor,
)

# Each tensor of higher rank: its class, its quantity, and its components when it is isotropic.
HIGHER_RANKS: dict[str, tuple[type, units.Quantity, dict[str, float]]] = {
    "dipole_quadrupole_polarizability": (Axial, units.A_TENSOR, {}),
    "quadrupole_polarizability": (
        QuadrupolePolarizability,
        units.C_TENSOR,
        {"c3333": 1, "c1111": 1, "c1313": 0.75},
    ),
    "first_hyperpolarizability": (Axial, units.BETA, {}),
    "second_hyperpolarizability": (
        SecondHyperpolarizability,
        units.GAMMA,
        {"g3333": 1, "g1111": 1, "g1133": 1 / 3},
    ),
    "gradient_hyperpolarizability": (
        GradientHyperpolarizability,
        units.PHI,
        {"p3333": 1, "p1111": 1, "p1133": -0.5, "p1313": 0.75},
    ),
}
_NOISE_AU = 1e-4  # a smaller moment is a zero, as a quantum-chemistry program prints it
_LARGEST_AU = 1e8  # no property of a molecule that is a gas comes near this


def build_molecule(file: MoleculeFile, document: Document, key: str) -> tuple[Molecule, Axes]:
    """Return the molecule that a file describes, and its axes in the file's frame."""
    place, optical = Place(document), enumerate(file.optical_polarizability)
    tensors = [_located(polarizability_of, file.static_polarizability, place / "static_polarizability")]
    tensors += [_located(polarizability_of, e, place / "optical_polarizability" / i) for i, e in optical]
    dipole = _located(dipole_of, file.dipole, place / "dipole")
    quadrupole = _located(quadrupole_of, file.quadrupole, place / "quadrupole")
    if file.rotational_constants:
        with located(place / "rotational_constants"):
            if file.moments_of_inertia:
                raise InputError("give rotational_constants or moments_of_inertia, not both")
            inertia = inertia_from_constants(file.rotational_constants)
    else:
        inertia = _located(inertia_of, file.moments_of_inertia, place / "moments_of_inertia")

    others = [tensor for tensor in (quadrupole, inertia) if tensor.ndim]
    axes = find_axes(tensors + others, dipole if dipole.ndim else None)
    if not np.array_equal(axes.matrix, np.eye(3)):
        e3 = ", ".join(f"{x:.3g}" for x in vector(axes.matrix[:, 2].round(3)))
        say = warn if axes.shared or file.parameter_sets or file.fit_bounds else note
        turned = f"the tensors were put on their principal axes, with e3 along the file's ({e3})"
        say(f"{document.path}: {turned}", "assumed", file=str(document.path))

    molecule = Molecule(
        name=file.name or file.formula or key,
        formula=file.formula or key,
        molar_mass_g_mol=_molar_mass(file, place),
        static_polarizability=axes.principal(tensors[0]),
        optical_polarizabilities=_optical(file, place, [axes.tensor(one) for one in tensors[1:]]),
        dipole=axes.components(dipole) if dipole.ndim else (0.0, 0.0, float(dipole)),
        quadrupole=axes.tensor(quadrupole) if quadrupole.ndim else vector(quadrupole * [-0.5, -0.5, 1]),
        heat_capacity=_heat_capacity(file, place),
        frame=(vector(axes.matrix[0]), vector(axes.matrix[1]), vector(axes.matrix[2])),
        nuclear_spin=file.nuclear_spin,
        **_higher_ranks(file, place),
    )
    if axes.symmetry == Symmetry.NONLINEAR:
        _require_an_axis(file, place, axes, molecule)
    if inertia.any():
        molecule = replace(molecule, moments_of_inertia=_moments(inertia, axes, molecule.symmetry))
    with located(place / "dispersion"):
        molecule = _with_dispersion(molecule, file)
    return molecule, axes


def _located(read: Callable[[Any], Array], entry: object, place: Place) -> Array:
    """Return an entry's tensor, or zero if there is no entry. Its errors and warnings name its place."""
    with located(place), held_warnings(warn, prefix=f"{place}: "):
        return np.array(0.0) if entry is None else read(entry)


def _moments(inertia: Array, axes: Axes, symmetry: Symmetry) -> Tensor:
    if not inertia.ndim:
        return vector(inertia * [1, 1, symmetry == Symmetry.SPHERICAL])
    moments = axes.tensor(inertia)
    return tuple(x if abs(x) >= ROUNDING * max(moments) else 0.0 for x in moments)


def _require_an_axis(file: MoleculeFile, place: Place, axes: Axes, molecule: Molecule) -> None:
    """Refuse the short forms that mean nothing for a non-linear molecule."""
    turned = axes.rotated or not axes.shared
    names = ["quadrupole", "moments_of_inertia", "rotational_constants"] + ["dipole"] * turned
    for name in names:
        if (entry := getattr(file, name)) and isinstance(entry.value, float) and entry.value:
            raise InputError(f"{place / name}: needs three values, since the molecule is not linear")
    for name, (_, _, isotropic) in HIGHER_RANKS.items():
        if turned and (tensor := getattr(molecule, name)) and not _is_isotropic(asdict(tensor), isotropic):
            remedy = "give the others on their own axes" if axes.shared else "it does not suit this molecule"
            raise InputError(f"{place / name}: is axial about e3, so {remedy}")


def _molar_mass(file: MoleculeFile, place: Place) -> float:
    with located(place / "molar_mass"):
        mass = units.MOLAR_MASS.convert(file.molar_mass.value, file.molar_mass.unit, "g/mol")
        if not 1 <= mass <= 2000:
            raise InputError(f"is {mass:g} g/mol, but must lie between 1 and 2000")
    return mass


def _optical(file: MoleculeFile, place: Place, values: list[Tensor]) -> tuple[Optical, ...]:
    wavelengths = [entry.wavelength_nm for entry in file.optical_polarizability]
    for index, wavelength in enumerate(wavelengths):
        with located(place / "optical_polarizability" / index):
            limits.require_within(wavelength, limits.WAVELENGTH_RANGE_NM, "wavelength_nm")
            if wavelength in wavelengths[:index]:
                raise InputError(f"{wavelength:g} nm is given twice")
    return tuple(map(Optical, wavelengths, values))


def _with_dispersion(molecule: Molecule, file: MoleculeFile) -> Molecule:
    if (entry := file.dispersion) is None:
        return molecule
    if len(entry.range_nm) != 2:
        raise InputError("range_nm must be [shortest, longest]")
    low, high = entry.range_nm
    oscillators = tuple(Oscillator(term.wavelength_nm, term.strength) for term in entry.oscillators)
    molecule = replace(molecule, dispersion=Dispersion((low, high), oscillators))
    for end in (low, high):
        molecule.optical(end)  # refuses now a range that the table and the curve cannot serve
    return molecule


def _higher_ranks(file: MoleculeFile, place: Place) -> dict[str, Any]:
    tensors = {}
    for name, (kind, quantity, isotropic) in HIGHER_RANKS.items():
        if entry := getattr(file, name):
            with located(place / name):
                components = _components(entry, isotropic)
                values = in_si(list(components.values()), entry.unit, quantity)
                if name == "quadrupole_polarizability" and values.min() < 0:
                    raise InputError("a polarizability cannot be negative")
            if values.any():
                tensors[name] = kind(**dict(zip(components, values.tolist(), strict=True)))
    return tensors


def _components(entry: Components, isotropic: dict[str, float]) -> dict[str, float]:
    given = entry.given
    if not isotropic:
        return given
    if len(given) > 1 and (missing := [name for name in isotropic if name not in given]):
        raise InputError(f"the key {missing[0]!r} is missing")
    if _is_isotropic(given, isotropic):
        return {name: ratio * given[next(iter(isotropic))] for name, ratio in isotropic.items()}
    return given


def _is_isotropic(given: dict[str, float], ratios: dict[str, float]) -> bool:
    along = given.get(next(iter(ratios), ""))
    return along is not None and all(
        abs(v - ratios[n] * along) <= ROUNDING * abs(along) for n, v in given.items()
    )


def _heat_capacity(file: MoleculeFile, place: Place) -> HeatCapacity | None:
    if (entry := file.heat_capacity) is None:
        return None
    with located(place / "heat_capacity"):
        cp_over_R = np.asarray(entry.value) * (units.HEAT_CAPACITY.size(entry.unit) / constants.R)
        if len(cp_over_R) != max(len(entry.temperatures_K), 1):
            raise InputError("needs one value, or as many values as temperatures_K")
        if np.any(np.diff([0, *entry.temperatures_K]) <= 0):
            raise InputError("temperatures_K must be positive and rise")
        if cp_over_R.min() < 2.49:
            raise InputError(f"Cp/R is {cp_over_R.min():.3g}, but no ideal gas has less than 2.5")
    return HeatCapacity(tuple(cp_over_R.tolist()), tuple(entry.temperatures_K))


def in_si(value: object, unit: str, quantity: units.Quantity) -> Array:
    """Convert numbers, and refuse a size that no molecule has."""
    converted = np.asarray(np.asarray(value, dtype=float) * quantity.size(unit))
    if quantity.atomic_unit and (size := np.abs(converted).max() / quantity.atomic_unit) > _LARGEST_AU:
        raise InputError(
            f"is {size:.3g} atomic units, which no molecule has; check the unit and its power of ten"
        )
    return converted


def _matrix(value: Array) -> Array:
    if value.ndim < 2:
        return np.diag(value * np.ones(3))
    if np.abs(value - value.T).max() > ROUNDING * np.abs(value).max():
        raise InputError("the tensor is not symmetric")
    return (value + value.T) / 2


def _written(entry: TensorEntry | Rotation) -> Array:
    """Return the numbers of a tensor as the file has them, but six components as their matrix."""
    value = np.asarray(entry.value, dtype=float)
    if value.shape != (6,):
        if entry.order:
            raise InputError("'order' is for a value with six components")
        return value
    if not entry.order:
        if getattr(entry, "convention", "") == "second_moment":
            raise InputError("six second moments need their order, as in 'order: [xx, yy, zz, xy, xz, yz]'")
        sentence = f"the six components were read as {', '.join(LOWER_TRIANGLE)}; 'order' states another"
        warn(sentence, "assumed")
    tensor = np.empty((3, 3))
    for name, number in zip(entry.order or LOWER_TRIANGLE, value, strict=True):
        i, j = map("xyz".index, name)
        tensor[i, j] = tensor[j, i] = number
    return tensor


def polarizability_of(entry: TensorEntry) -> Array:
    """Return a polarizability as a matrix."""
    tensor = _matrix(in_si(_written(entry), entry.unit, units.POLARIZABILITY))
    least, *_, most = np.linalg.eigvalsh(tensor) / units.POLARIZABILITY.size("Å3")
    if least <= 0:
        raise InputError("a polarizability must be positive, but a principal value is negative or zero")
    if not 0.02 < most < 500:
        raise InputError(f"is {most:.3g} Å3, which no molecule has; check the unit and its power of ten")
    return tensor


def dipole_of(entry: TensorEntry) -> Array:
    """Return a dipole: one number, along the axis, or a vector."""
    dipole = in_si(entry.value, entry.unit, units.DIPOLE)
    if dipole.size > 3:
        raise InputError("must be one number or a list of three")
    if (size := np.linalg.norm(dipole) / units.DIPOLE.size("debye")) > 30:
        raise InputError(f"is {size:.3g} debye, which no gas has; check the unit and its power of ten")
    return _without_noise(dipole, units.DIPOLE)


def _without_noise(moment: Array, quantity: units.Quantity) -> Array:
    size = np.abs(moment).max() / quantity.size("au")
    if 0 < size < _NOISE_AU:
        warn(f"is only {size:.2g} atomic units, and was taken to be zero", "assumed")
    return np.array(0.0) if size < _NOISE_AU else moment


def quadrupole_of(entry: QuadrupoleEntry) -> Array:
    """Return Buckingham's traceless Θ: one number, along the axis, or a matrix."""
    theta = in_si(written := _written(entry), entry.unit, units.QUADRUPOLE)
    if (size := np.abs(theta).max() / units.QUADRUPOLE.size("buckingham")) > 1000:
        raise InputError(f"is {size:.3g} buckingham, which no gas has; check the unit and its power of ten")
    if entry.convention == "second_moment":
        if not theta.ndim:
            raise InputError("a second moment needs three values or the whole tensor")
        theta = 1.5 * _matrix(theta)
    elif theta.ndim:
        theta = _matrix(theta)
        if size > _NOISE_AU:
            _check_trace(_matrix(written))
    if theta.ndim and abs(np.trace(theta)) > 1e-14 * np.abs(theta).max():
        theta = theta - np.trace(theta) / 3 * np.eye(3)
    return _without_noise(theta, units.QUADRUPOLE)


def _check_trace(written: Array) -> None:
    """Refuse a trace that the rounding of the written digits cannot explain."""
    trace, largest = float(np.trace(written)), np.abs(written).max()
    last_digits = [10.0 ** int(Decimal(f"{x:.12g}").as_tuple().exponent) for x in np.diag(written)]
    if abs(trace) <= ROUNDING * largest:
        return
    if abs(trace) > min(sum(last_digits) / 2, 0.05 * largest):
        raise InputError(
            f"a quadrupole must be traceless, but its trace is {trace:.4g}, which is more than rounding; "
            "for second moments of the charge, add 'convention: second_moment'"
        )
    warn(f"a trace of {trace:.2g} was taken for rounding and removed", "assumed")


def inertia_of(entry: Rotation) -> Array:
    """Return the moments of inertia: one number, or a matrix."""
    return _checked_inertia(np.asarray(_written(entry) * units.INERTIA.size(entry.unit)))


def inertia_from_constants(entry: Rotation) -> Array:
    """Return I = h/8π²B for rotational constants B. A constant of zero marks a linear axis."""
    hertz = in_si(entry.value, entry.unit, units.FREQUENCY)
    if hertz.size > 3:
        raise InputError("must be one number or a list of three")
    return _checked_inertia(np.asarray(constants.h / (8 * np.pi**2 * np.where(hertz == 0, np.inf, hertz))))


def _checked_inertia(inertia: Array) -> Array:
    least, *_, most = np.linalg.eigvalsh(_matrix(inertia)) / units.INERTIA.size("u Å2")
    if least < -ROUNDING * most:
        raise InputError("a moment of inertia cannot be negative")
    if not 0.1 < most < 1e5:
        raise InputError(f"gives a moment of {most:.3g} u Å2, which no gas has; check the unit")
    return _matrix(inertia) if inertia.ndim else inertia
