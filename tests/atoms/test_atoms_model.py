"""The energy and the response of the atoms, against closed forms and clusters of point charges."""

import math
from dataclasses import replace

import numpy as np
import pytest
from atoms.atom_specimens import FIVE, charges_of, coulomb, field_at, gas, typical
from scipy.integrate import dblquad
from scipy.special import gammainc

from virialflow.effects.system import System
from virialflow.errors import InputError
from virialflow.integration.control import engine_for
from virialflow.integration.engine import Grid
from virialflow.integration.schedule import Request
from virialflow.molecule import units
from virialflow.molecule.atoms import FieldResponse, nested
from virialflow.molecule.properties import Optical
from virialflow.pairs import resolve_pair
from virialflow.polarizability.atoms import AtomPairPolarizability, AtomsPolarizability
from virialflow.polarizability.base import Configurations, PointSeries, mean_polarizability
from virialflow.potentials.analytic import LennardJones
from virialflow.potentials.atom_sites import free_atom, sites_of
from virialflow.potentials.atom_sums import couplings_of, energy_parts, induced_dipoles
from virialflow.potentials.atoms import AtomPair, AtomsPotential, ElementScales
from virialflow.potentials.base import OrientedPair
from virialflow.sets import ParameterSet


def argon_energies(r):
    """Return the repulsion, from the overlap integral itself, and the dispersion, in atomic units."""
    (atom,) = gas("Ar").atoms.atoms
    n, s = atom.valence.electrons, atom.valence.width

    def densities(z, rho):
        return 2 * math.pi * rho * math.exp(-(math.hypot(rho, z) + math.hypot(rho, z - r) - r) / s)

    overlap = (n / (8 * math.pi * s**3)) ** 2 * math.exp(-r / s) * 2 * dblquad(densities, 0, 12, -9, r / 2)[0]
    c6 = 64.3 * (mean_polarizability(gas("Ar").molecule, None) / units.BOHR**3 / 11.1) ** 1.5
    x = r / s - (2 * (r / s) ** 2 + 3 * r / s) / ((r / s) ** 2 + 3 * r / s + 3)
    c8 = 3 * c6 * atom.r4 / atom.r2
    return 7.5 * overlap, gammainc(7, x) * c6 / r**6 + 0.57 * gammainc(9, x) * c8 / r**8


def summed(series, distance_nm):
    return sum(c * distance_nm ** -(label.order + label.steeper) for label, c in series.terms.items())


@pytest.mark.parametrize("r", [5.0, 7.0])
def test_two_atoms_follow_the_closed_forms(r):
    argon, (repulsion, dispersion) = gas("Ar"), argon_energies(r)
    pair, distances = OrientedPair.at_random((argon.molecule,) * 2, 1), np.array([[r * units.BOHR]])
    model = resolve_pair(System(argon.molecule), typical(argon.atoms, 0.5, 1.5))
    energy = model.potential.energy(pair, distances).item() / units.HARTREE
    assert energy == pytest.approx(0.5 * repulsion - 1.5 * dispersion, rel=1e-4)

    width = argon.atoms.atoms[0].valence.width
    alpha = mean_polarizability(argon.molecule) / units.BOHR**3
    coupling = alpha * gammainc(4, 1.5 * r / width) * np.array([-1, -1, 2]) / r**3
    silberstein = 2 * alpha * (coupling + coupling**2 + coupling**3)
    swelling = width**2 * (-586 * 0.5 * repulsion + 171 * 1.5 * dispersion)
    response = model.polarizability.response(Configurations(pair, 0, distances))
    tensor = summed(response.polarizability("static"), 1.0)[..., 0] / units.BOHR**3
    assert tensor - 2 * alpha * np.eye(3) == pytest.approx(np.diag(silberstein + swelling), abs=1e-4)


@pytest.fixture(scope="module")
def apart():
    """Fluoromethane and sulfur dioxide in one orientation, so far apart that nothing is damped."""
    first, second = gas("CH3F"), gas("SO2")
    pair, r = OrientedPair.at_random((first.molecule, second.molecule), 1), 13.0
    axes = tuple(one.file_axes for one in pair.oriented)
    sites = AtomPair(AtomsPotential(first.atoms), AtomsPotential(second.atoms)).sites
    placed = [
        (first.atoms, axes[0][..., 0], np.zeros(3)),
        (second.atoms, axes[1][..., 0], np.array([0, 0, r])),
    ]
    return placed, axes, (sites, axes, np.array([[r * units.BOHR]]))


def fields_on(target, source):
    atoms, axes, centre = target
    return np.array([field_at(axes @ atom.position + centre, source) for atom in atoms.atoms])


def test_the_energy_is_that_of_point_charges(apart):
    placed, _, where = apart
    charges = [charges_of(*one) for one in placed]
    squares = [
        sites_of(target[0]).shares @ np.sum(fields_on(target, source) ** 2, axis=1)
        for target, source in zip(placed, charges[::-1], strict=True)
    ]
    assert energy_parts(*where)[:3].ravel() == pytest.approx([coulomb(*charges), *squares], rel=2e-4)


def test_the_response_solves_the_equations_of_point_charges(apart):
    """Each molecule answers a potential by its response density, and by its shares where that is uneven."""
    placed, axes, where = apart
    own = np.array([one[0].optical_polarizability for one in placed])
    alphas = [one[1] @ alpha @ one[1].T for one, alpha in zip(placed, own, strict=True)]
    sources = [  # the permanent charges, and those of a unit dipole along each axis
        [charges_of(*one), *(charges_of(*one, field) for field in np.linalg.inv(alpha))]
        for one, alpha in zip(placed, alphas, strict=True)
    ]
    direct = -np.array([[coulomb(a, b) for b in sources[1]] for a in sources[0]])
    reactions = []
    for m in (0, 1):
        shares = sites_of(placed[1 - m][0]).shares
        fields = np.array([fields_on(placed[1 - m], source) for source in sources[m]])
        uneven = fields - np.einsum("a,sai->si", shares, fields)[:, None]
        reactions.append(np.trace(own[1 - m]) / 3 * np.einsum("a,sai,tai->st", shares, uneven, uneven))
    coupling = np.block([[reactions[0], direct], [direct.T, reactions[1]]])
    induced, permanent = [1, 2, 3, 5, 6, 7], [0, 4]
    lone = np.kron(np.diag([1, 0]), alphas[0]) + np.kron(np.diag([0, 1]), alphas[1])
    causes = np.column_stack([np.tile(np.eye(3), (2, 1)), coupling[induced][:, permanent] @ [1.1, 0.9]])
    dipoles = np.linalg.solve(np.linalg.inv(lone) - coupling[induced][:, induced], causes)
    expected = dipoles[:3] + dipoles[3:] - np.column_stack([sum(alphas), np.zeros(3)])

    added = induced_dipoles(couplings_of(*where), axes, own, np.vstack([np.eye(3, 5), [0, 0, 0, 1.1, 0.9]]))
    assert added[:, :3, 0, 0] == pytest.approx(expected[:, :3], abs=1e-4)
    assert added[:, 3, 0, 0] == pytest.approx(expected[:, 3], abs=3e-6)


def test_far_apart_the_molecules_have_their_measured_properties():
    one = gas("SO2")
    optical = (Optical(500.0, (6e-40, 3e-40, 4e-40)),)
    molecule = replace(
        one.molecule, dipole=nested(1.2 * np.array(one.molecule.dipole)), optical_polarizabilities=optical
    )
    pair, far = OrientedPair.at_random((molecule, molecule), 4), 300.0
    potential = AtomPair(*[AtomsPotential(one.atoms)] * 2)
    at = Configurations(pair, 3, np.full((1, 4), far))
    ours, points = (model.response(at) for model in (AtomPairPolarizability(potential, 0, 0), PointSeries()))
    for part in (
        lambda r: r.dipole(),
        lambda r: r.polarizability("static"),
        lambda r: r.polarizability(500.0),
    ):
        (found,), (expected,) = (
            [c for label, c in part(response).terms.items() if label.order and not label.overlap]
            for response in (ours, points)
        )
        assert found * far**3 == pytest.approx(expected, abs=5e-3 * np.abs(expected).max())
    first, second = (side.dipole for side in pair.oriented)
    dipoles = np.sum(first * second, axis=0) - 3 * first[2] * second[2]
    energies = potential.energy(pair, at.distances_nm)[0]
    assert energies * far**3 == pytest.approx(dipoles, abs=5e-3 * np.abs(dipoles).max())


def with_shared_response(atoms):
    """Return atoms that each have a share of the molecule's polarizability, and no flow of charge."""

    def shared(atom):
        dipole = nested(free_atom(atom)[0] * np.eye(3))
        return replace(atom, optical_response=FieldResponse((0, 0, 0), dipole, nested(np.zeros((3, 3, 3)))))

    return replace(atoms, atoms=tuple(map(shared, atoms.atoms)))


@pytest.mark.parametrize(
    ("name", "scales", "effect", "temperature", "expected"),
    [
        ("Ar", (0.53, 1.48), "dielectric", 306.2, 1.16),
        ("Ar", (0.53, 1.48), "scattering", 294.0, 0.312),
        ("N2", (0.79, 1.35), "refractivity", 299.0, 0.616),
        ("CO2", (0.84, 1.39), "dielectric", 302.6, 42.9),
        ("CO2", (0.84, 1.39), "scattering", 300.0, -9.15),
        ("CH4", (0.83, 1.27), "kerr", 303.7, 0.0345),
        ("C2H4", (0.77, 1.14), "refractivity", 303.0, 20.5),
        ("CH3F", (0.64, 1.23), "dielectric", 323.2, -1540.0),
        ("CH3F", (0.64, 1.23), "kerr", 312.4, 3.68),
    ],
)
def test_the_first_form_gives_the_values_of_a_separate_program(
    monkeypatch, name, scales, effect, temperature, expected
):
    """It shared the polarizability out, and had Δᾱ = −49 U_rep. Its grids were good to a few per cent."""
    one = gas(name)
    potential = AtomsPotential(with_shared_response(one.atoms), *scales)
    pair = resolve_pair(System(one.molecule), ParameterSet(potential, AtomsPolarizability(-49.0)))
    monkeypatch.setitem(vars(pair.potential.sites), "width_products", 1.0)
    (value,), _ = engine_for(pair, [Request(effect, temperature)]).totals(Grid(8, 20))
    assert value == pytest.approx(expected, rel=0.04)


def test_scales_by_element_multiply_those_of_the_molecule():
    one = gas("CO2")
    pair, distances = OrientedPair.at_random((one.molecule,) * 2, 20), np.full((1, 20), 0.38)

    def energy(**values):
        return AtomsPotential(one.atoms).with_values(values).energy(pair, distances)

    both = {f"{e}.{name}_scale": x for e in "CO" for name, x in (("repulsion", 0.8), ("dispersion", 1.3))}
    assert energy(**both) == pytest.approx(energy(repulsion_scale=0.8, dispersion_scale=1.3))
    # U is quadratic in √k of one element, by the geometric mean.
    u = [energy(**{"C.repulsion_scale": root**2}) for root in (0.5, 1.0, 1.5, 2.0)]
    assert np.diff(u, 3, axis=0) == pytest.approx(0, abs=1e-6)
    assert (np.diff(u, 2, axis=0) > 0).all()


def test_no_orientation_collapses():
    water = gas("H2O")
    pair = OrientedPair.at_random((water.molecule,) * 2, 500)
    distances = np.repeat(np.linspace(0.02, 0.19, 18)[:, None], pair.count, axis=1)
    assert AtomsPotential(water.atoms, 0.6, 1.3).energy(pair, distances).min() > 0


def test_what_does_not_belong_together_is_refused():
    one = gas("CH3F")
    backwards = replace(one.molecule, dipole=nested(-np.array(one.molecule.dipole)))
    with pytest.raises(InputError, match="must share one frame"):
        engine_for(resolve_pair(System(backwards), typical(one.atoms)), FIVE).totals(Grid(4, 16))
    with pytest.raises(InputError, match="only with the potential 'atoms'"):
        resolve_pair(System(one.molecule), ParameterSet(LennardJones(0.38, 200.0), AtomsPolarizability()))
    with pytest.raises(InputError, match="element of this molecule 'Cl'"):
        AtomsPotential(one.atoms, elements=[ElementScales("Cl")])
    (argon,) = gas("Ar").atoms.atoms
    with pytest.raises(InputError, match="no free atom 'Rn'"):
        AtomsPotential(replace(gas("Ar").atoms, atoms=(replace(argon, element="Rn", free_c6=None),)))
    assert "cannot be those of He" in AtomsPotential(one.atoms).conflict_with(gas("He").molecule)
    assert not AtomsPotential(gas("SF6").atoms).conflict_with(gas("SF6").molecule)
