"""`build`: a gas's folder from its name or its structure."""

from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

from virialflow import limits
from virialflow.builder.measured import Given, Measured, dipole_value, polarizability_value
from virialflow.errors import InputError, held_warnings, listed, note, warn
from virialflow.files.atoms import write_atoms
from virialflow.files.folders import ATOMS_FILE, MOLECULE_FILES
from virialflow.files.gases import load_gas, load_molecule
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Molecule
from virialflow.store import cache_folder

EXTRA = ("pyscf", "geometric", "rdkit", "chemicals", "CoolProp")  # the modules of `virialflow[build]`
SAME_MASS = 0.005  # the share by which two molar masses of one molecule may differ


def build(
    gas: str | PathLike[str],
    output: str | PathLike[str],
    *,
    name: str | None = None,
    dipole: Given = None,
    static_polarizability: Given = None,
    electronic_polarizability: Given = None,
    optical_polarizability: Given = None,
    wavelength_nm: float | None = None,
    multiplicity: int | None = None,
    optimize: bool = False,
    atoms_only: bool = False,
    threads: int | None = None,
    memory_mb: int | None = None,
    stages: str | PathLike[str] | None = None,
    announce: Callable[[str], None] = note,
) -> Gas:
    """Make a gas's folder by quantum chemistry, with no network. It needs the extra ``virialflow[build]``.

    The folder gets the molecule's properties with their uncertainties, its atoms, and, where tables have the
    fluid, estimates of B(T), Cp and the vapour pressure. Each finished stage is kept, so a call that was
    interrupted goes on where it stopped.

    Parameters
    ----------
    gas : str or Path
        A name, a formula, a CAS number, a refrigerant number, SMILES, or an ``.xyz`` file in ångström.
    output : str or Path
        The folder to make. One that holds anything is not overwritten.
    name : str, optional
        The gas's name in words, in place of that of the tables.
    dipole : float, str or dict, optional
        A measured size of the dipole, in debye. Like the next three, it may be a text such as
        ``"1.47(1) debye"``, or have the keys ``value``, ``uncertainty``, ``unit`` and ``source``.
    static_polarizability : float, str or dict, optional
        A measured static mean, in Å³, with its vibrational part, as the permittivity gives it.
    electronic_polarizability : float, str or dict, optional
        A measured static mean without that part, as the refractivity at long wavelengths gives it.
    optical_polarizability : float, str or dict, optional
        A measured mean at `wavelength_nm`.
    wavelength_nm : float, optional
        By default 632.8.
    multiplicity : int, optional
        2S + 1 of the electrons. By default it is the lowest, but for known triplets such as O₂.
    optimize : bool
        Optimize the geometry of an ``.xyz`` file too. That of any other input always is.
    atoms_only : bool
        Only add ``atoms.yaml`` to a folder that has a molecule file, in that file's frame.
    threads, memory_mb : int, optional
        What PySCF may use. NumPy's own threads follow ``OPENBLAS_NUM_THREADS``, as it was at its import.
    stages : str or Path, optional
        The folder for finished stages, by default in the user's cache.
    announce : callable, optional
        Takes a line of progress, as `print` does.

    Returns
    -------
    Gas
        The new folder, loaded.

    Examples
    --------
    >>> import virialflow as vf
    >>> gas = vf.build("nitrogen trifluoride", "NF3", dipole="0.235(4)")  # doctest: +SKIP
    >>> vf.compute(gas, 300)  # doctest: +SKIP
    """
    if missing := [module for module in EXTRA if find_spec(module) is None]:
        raise InputError(f"`build` needs {listed(missing)}: pip install 'virialflow[build]'")
    if not isinstance(gas, str | PathLike) or not str(gas).strip():
        raise InputError("the gas to build is a name, a CAS number, SMILES or an .xyz file")
    limits.require_positive(multiplicity=multiplicity, number_of_threads=threads, memory=memory_mb)
    measured = Measured(
        dipole_value(dipole),
        polarizability_value(static_polarizability, "static"),
        polarizability_value(electronic_polarizability, "electronic"),
        polarizability_value(optical_polarizability, "optical"),
        wavelength_nm,
    )

    from virialflow.builder import folder, properties
    from virialflow.builder.chemistry import calculate
    from virialflow.builder.fluids import fluid_of
    from virialflow.builder.structures import subject_of

    target = Path(output)
    if not atoms_only:
        folder.require_free(target)
    elif name or measured != Measured():
        raise InputError("--atoms-only leaves the molecule file as it is, so it takes no name or values")
    subject = subject_of(
        gas if isinstance(gas, str) else Path(gas), multiplicity=multiplicity, optimize=optimize
    )
    compound = replace(subject.compound, name=name or subject.compound.name)
    settings: dict[str, Any] = {"threads": threads, "announce": announce}
    if memory_mb:
        settings["memory_mb"] = memory_mb
    if atoms_only:
        settings["frame_of"] = _molecule_without_atoms(target, float(subject.structure.masses.sum()))

    announce(
        ", ".join(filter(None, (compound.name, compound.formula, compound.cas and f"CAS {compound.cas}")))
    )
    calculation = calculate(subject.structure, Path(stages or cache_folder() / "build"), **settings)
    if atoms_only:
        write_atoms(target / ATOMS_FILE, calculation.atoms)
        return load_gas(target)

    size = measured.dipole.value if measured.dipole else properties.dipole_debye(calculation.atoms)
    fluid = fluid_of(compound, size)
    keys = properties.molecule_keys(replace(subject, compound=compound), calculation, measured, fluid)
    with folder.new_folder(target) as scratch:
        folder.write_molecule(scratch, keys)
        write_atoms(scratch / ATOMS_FILE, calculation.atoms)
        if fluid.virial:
            folder.write_estimates(scratch, fluid.virial)
        folder.write_sources(scratch)
    if subject.caveat:
        warn(f"{target}: {subject.caveat}", "assumed", file=str(target))
    if fluid.virial:
        announce(f"B(T) is estimated from {fluid.virial.origin}; your own measurements replace it")
    else:
        warn(
            f"{target}: has no B(T), since {fluid.why_no_virial}; "
            "add a measurements.csv, without which its values are rough predictions",
            "left out",
            file=str(target),
        )
    return load_gas(target)


def _molecule_without_atoms(folder: Path, molar_mass_g_mol: float) -> Molecule:
    """Return the molecule of a folder that is to get the atoms of a molecule of some mass."""
    if not any((folder / name).is_file() for name in MOLECULE_FILES):
        raise InputError(f"{folder}: has no {MOLECULE_FILES[0]}, which --atoms-only needs")
    if (folder / ATOMS_FILE).exists():
        raise InputError(f"{folder / ATOMS_FILE}: already exists, and is not overwritten")
    with held_warnings(note):
        molecule = load_molecule(folder)
    if abs(molecule.molar_mass_g_mol / molar_mass_g_mol - 1) > SAME_MASS:
        raise InputError(
            f"{folder}: is another molecule, of {molecule.molar_mass_g_mol:g} g/mol "
            f"and not {molar_mass_g_mol:.5g}"
        )
    return molecule
