"""From what the user names to the atoms that are calculated, with every refusal that needs no calculation."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import periodictable
from rdkit import Chem, rdBase
from rdkit.Chem import rdDetermineBonds

from virialflow.arrays import Array
from virialflow.builder.chemistry import Structure, check
from virialflow.builder.conformers import find_conformers, is_flexible
from virialflow.builder.names import Compound, compound_named, identified
from virialflow.builder.xyz import Geometry, read_xyz
from virialflow.errors import InputError, located, warn

MOST_ATOMS = 30  # n-nonane has 29. The calculation grows as N⁴, and each later integral as N².


@dataclass(frozen=True)
class Subject:
    """The molecule to build: what it is, where its atoms are, and whether it has other conformers."""

    compound: Compound
    structure: Structure
    is_flexible: bool
    file: Path | None = None  # of the geometry, if one was given
    comment: str = ""  # of that file

    @property
    def caveat(self) -> str:
        """The sentence that the results of a flexible molecule carry."""
        if not self.is_flexible:
            return ""
        conformer = "the conformer of its given geometry" if self.file else "its lowest conformer"
        return f"the molecule is flexible, but is taken as rigid in {conformer}"


def subject_of(gas: str | Path, *, multiplicity: int | None = None, optimize: bool = False) -> Subject:
    """Return the molecule of a name, a formula, a CAS or refrigerant number, SMILES or an .xyz file."""
    path = Path(gas)
    geometry = read_xyz(path) if isinstance(gas, Path) or path.suffix.casefold() == ".xyz" else None
    with located(gas), rdBase.BlockLogs():
        if geometry is None:
            compound = compound_named(str(gas))
            _require_one_molecule(compound.graph, Chem.GetFormalCharge(compound.graph))
            _require_one_isomer(compound.graph)
            # The elements are checked first, since RDKit cannot place those that it has no radii for.
            check(_structure(compound.graph, np.arange(3.0 * compound.graph.GetNumAtoms()).reshape(-1, 3)))
            conformers = find_conformers(compound.graph)
            if not conformers:
                raise InputError("RDKit finds no geometry for it; give an .xyz file")
            positions, optimize = conformers[0].positions_angstrom, True
        else:
            _require_few_atoms(len(geometry.elements))
            check(Structure(geometry.elements, geometry.positions_angstrom))
            graph = _graph_of(geometry)
            _require_one_molecule(graph, geometry.charge, ", or its coordinates are not in ångström")
            compound, conformers = identified(graph), find_conformers(graph)
            positions, multiplicity = geometry.positions_angstrom, multiplicity or geometry.multiplicity
        structure = _structure(compound.graph, positions, multiplicity, optimize)
        check(structure)
    if multiplicity is None:
        _warn_of_spin(gas, compound, structure, from_file=geometry is not None)
    if geometry is None:
        return Subject(compound, structure, is_flexible(conformers))
    return Subject(compound, structure, is_flexible(conformers), path, geometry.comment)


def _require_few_atoms(count: int) -> None:
    if count > MOST_ATOMS:
        raise InputError(f"has {count} atoms, and a rigid molecule of at most {MOST_ATOMS} can be built")


def _require_one_molecule(graph: Chem.Mol, charge: int, other_cause: str = "") -> None:
    if any(not atom.GetAtomicNum() for atom in graph.GetAtoms()):
        raise InputError("unknown element '*'")
    if (fragments := len(Chem.GetMolFrags(graph))) > 1:
        raise InputError(f"has {fragments} separate fragments{other_cause}; build one molecule at a time")
    if charge:
        raise InputError(
            f"is an ion, with the charge {charge:+d}; only a neutral gas has virial coefficients"
        )
    _require_few_atoms(graph.GetNumAtoms())


def _require_one_isomer(graph: Chem.Mol) -> None:
    """Refuse a C=C bond that may be cis or trans. Mirror images, whose properties agree, may stay open."""
    for element in Chem.FindPotentialStereo(graph):
        if (
            element.type == Chem.StereoType.Bond_Double
            and element.specified != Chem.StereoSpecified.Specified
        ):
            bond = graph.GetBondWithIdx(element.centeredOn)
            if bond.GetBeginAtom().GetSymbol() == bond.GetEndAtom().GetSymbol():
                raise InputError(
                    "is ambiguous, since a double bond may be cis or trans; "
                    "name the isomer, or mark the bond in SMILES, as in F/C=C/F"
                )


def _warn_of_spin(gas: str | Path, compound: Compound, structure: Structure, from_file: bool) -> None:
    """Say so where the electronic state is a guess."""
    radicals = sum(atom.GetNumRadicalElectrons() for atom in compound.graph.GetAtoms())
    if from_file and structure.unpaired % 2 and not compound.cas:
        warn(f"{gas}: has an odd number of electrons, and was taken for a neutral radical", "assumed")
    elif not from_file and radicals > structure.unpaired and len(structure.elements) > 1:
        warn(f"{gas}: was taken in its state of lowest spin; --multiplicity sets another", "assumed")


def _structure(
    graph: Chem.Mol, positions: Array, multiplicity: int | None = None, optimize: bool = False
) -> Structure:
    nuclides = [(periodictable.elements[a.GetAtomicNum()], a.GetIsotope()) for a in graph.GetAtoms()]
    for element, isotope in nuclides:
        if isotope and isotope not in element.isotopes:
            raise InputError(f"{element.name} has no isotope {isotope}")
    masses = tuple((element[isotope] if isotope else element).mass for element, isotope in nuclides)
    return Structure(
        tuple(element.symbol for element, _ in nuclides),
        positions,
        masses if any(isotope for _, isotope in nuclides) else None,
        None if multiplicity is None else multiplicity - 1,
        optimize and len(nuclides) > 1,
    )


def _graph_of(geometry: Geometry) -> Chem.Mol:
    """Return the bonds that the distances imply, with their orders if a neutral closed shell has them."""
    graph, conformer = Chem.RWMol(), Chem.Conformer(len(geometry.elements))
    for element, mass_number in zip(geometry.elements, geometry.mass_numbers, strict=True):
        atom = Chem.Atom(element)
        atom.SetIsotope(mass_number)
        atom.SetNoImplicit(True)
        graph.AddAtom(atom)
    conformer.SetPositions(np.asarray(geometry.positions_angstrom, dtype=float))
    graph.AddConformer(conformer)
    rdDetermineBonds.DetermineConnectivity(graph, useVdw=True)
    graph.UpdatePropertyCache(strict=False)
    with suppress(ValueError, RuntimeError, IndexError):  # a radical, or a metal; its InChI needs no orders
        ordered = Chem.Mol(graph)
        rdDetermineBonds.DetermineBondOrders(ordered, charge=0)
        return ordered
    Chem.FastFindRings(graph)
    Chem.AssignRadicals(graph)
    return graph.GetMol()
