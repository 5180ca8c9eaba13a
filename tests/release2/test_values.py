"""The second release's values, gradients and uncertainties, for each kind of form and of pair.

Gradients are not public. They are held through what they determine: where a fit ends, its standard errors,
and the uncertainties that follow from its covariance. The uncertainty of a mixture's B_ρ is not held,
since the release overstates it.
"""

from functools import partial

import numpy as np
import pytest
from release2.program import recorded, rows_of, species

import virialflow as vf

FIVE = ("pressure", "dielectric", "refractivity", "kerr", "scattering")
TWO = ("pressure", "dielectric")
DERIVED = ("dB_dT", "d2B_dT2", "acoustic", "joule_thomson", "boyle_temperature", "inversion_temperature")
THIRD = ("third_pressure",)
RELATIVE = {
    "value": 1e-4,  # the tolerance of the integrals
    "term": 1e-4,  # of the largest term
    "uncertainty": 1e-3,
    "fitted": 2e-4,  # a minimum moves with the errors of the integrals
    "state": 1e-7,  # B is a correction of a per cent
}


def numbers(results, kind="value", terms=False):
    """Return lists of numbers, each under a name whose last word is a key of RELATIVE."""
    found = {}
    for name, entry in results.items():
        found[f"{name} {kind}"] = entry.value
        if entry.uncertainty is not None and np.all(entry.uncertainty > 0):
            found[f"{name} uncertainty"] = entry.uncertainty
        if terms and entry.terms:
            found[f"{name} {'+'.join(entry.terms)} term"] = [term[0] for term in entry.terms.values()]
    return found


def computed(gas, effects=FIVE, temperatures_K=(220, 350), terms=False, **options):
    return numbers(vf.compute(gas, temperatures_K, effects, **options), terms=terms)


def pure(gas, parameters, *arguments, **options):
    return computed(species(gas, parameters), *arguments, **options)


def pair(first, second, *arguments, k12=(0.0, 0.03)):
    binary = {"k12": k12[0], "k12_uncertainty": k12[1]} if k12 else {}
    return computed(vf.Pair(species(*first), species(*second), **binary), *arguments)


def fitted(gas, parameters, names, effects=TWO, **options):
    result = vf.fit(species(gas, parameters), vf.FitOptions(starts=1, **options))
    one = list(result.sets.values())[-1]
    estimates = [one.estimate(name) for name in names.split()]
    return {
        "parameters fitted": [estimate.value for estimate in estimates],
        "parameters uncertainty": [estimate.standard_error for estimate in estimates],
        "chi2 uncertainty": [one.chi2],
    } | numbers(vf.compute(species(gas, parameters, fit=result), 300, effects), "fitted")


def fitted_k12(sets):
    row = rows_of(f"fit molecules/sphere --with molecules/linear --set {sets} --data data/cross.csv")[0]
    return {"k12 fitted": [float(row["k12"])], "k12 uncertainty": [float(row["k12_error"])]}


def mixture():
    members = [(SPHERE_WITH_ALLOWANCES, 0.5), (("heavy", vf.Mie(0.39, 270, 15)), 0.2), (ARGON, 0.3)]
    k12 = {("sphere", "heavy"): (0.01, 0.005), ("sphere", "atom"): (0, 0.02), ("atom", "heavy"): 0.03}
    return vf.Mixture([(species(*one), x) for one, x in members], k12=k12)


def molecular_mixture():
    members = [(species(*SPHERE), 0.7), (species(*LINEAR), 0.3)]
    return vf.Mixture(members, k12={("sphere", "linear"): (0.02, 0.01)})


def state(gas, **options):
    return numbers(vf.state(gas, 300, **options), "state")


def nine_six(r, sigma=0.37, epsilon_K=140):
    return 6.75 * epsilon_K * ((sigma / r) ** 9 - (sigma / r) ** 6)


def two_centres(separation, first, second, sigma=0.331, epsilon_K=36):
    ends = np.array([[0, 0, 0.055], [0, 0, -0.055]])
    r = np.linalg.norm([separation + second @ b - first @ a for a in ends for b in ends], axis=-1)
    return np.sum(4 * epsilon_K * ((sigma / r) ** 12 - (sigma / r) ** 6), axis=0)


SPHERE, LINEAR, BENT = ("sphere", "published"), ("linear", "published"), ("bent", "published")
ARGON, HELIUM, HELIUM_3 = ("atom", "reference"), ("light4", "reference"), ("light3", "reference")
SPHERE_WITH_ALLOWANCES = ("sphere", "sets/short-range.yaml")
SITES = ("linear", "sets/sites.yaml")
SPHERICAL_FILES = (
    *("lennard-jones.yaml", "mie.yaml", "exp-6.yaml", "morse.yaml", "tang-toennies.yaml", "table.yaml"),
    *("curve.csv", "lammps.yaml", "short-range.yaml", "polarizability-table.yaml"),
)
CASES = {
    "power laws, sphere": partial(pure, *SPHERE, FIVE + DERIVED, terms=True),
    "power laws, linear": partial(pure, *LINEAR, terms=True),
    "power laws, linear, another exponent": partial(pure, "linear", "sets/hohls.yaml", max_order=9),
    "power laws, non-linear, laboratory frame": partial(pure, *BENT, TWO, [350]),
    "power laws, non-linear, molecule frame": partial(pure, "bent", "sets/hohls-bent.yaml", FIVE, [350]),
    **{f"file {name}": partial(pure, "sphere", f"sets/{name}") for name in SPHERICAL_FILES},
    "allowances of what follows from B": partial(pure, *SPHERE_WITH_ALLOWANCES, DERIVED),
    "function of the distance": partial(pure, "sphere", nine_six),
    "function of the orientations": partial(pure, "linear", two_centres, ["pressure"], [220]),
    "sites with charges": partial(pure, *SITES),
    "sites from ms2": partial(pure, "linear", "sets/ms2.yaml", TWO),
    "sites, polarizable": partial(pure, "linear", "sets/polarizable-sites.yaml"),
    "sites, non-linear": partial(pure, "bent", "sets/multipole-sites.yaml", ["pressure"], [400]),
    "reference, tang-toennies": partial(pure, *ARGON, terms=True),
    "reference, damped sites": partial(pure, "linear", "reference", TWO),
    "reference, patkowski": partial(pure, "rotor", "reference", TWO, [40, 300]),
    "reference, przybytek": partial(pure, *HELIUM, FIVE, [300]),
    "quantum, bosons": partial(pure, *HELIUM, ["pressure", "acoustic"], [4.2, 50], terms=True),
    "quantum, fermions": partial(pure, *HELIUM_3, ["pressure"], [2], terms=True),
    "quantum, left out": partial(pure, *HELIUM, ["pressure"], [50], quantum=False),
    "quantum, power laws, sphere": partial(pure, *SPHERE, ["pressure"], [120], True, quantum=True),
    "quantum, power laws, linear": partial(pure, *LINEAR, ["pressure"], [100], True, quantum=True),
    "quantum, power laws, hydrogen": partial(pure, "rotor", "published", ["pressure"], [40], True),
    "third, power laws, sphere": partial(pure, *SPHERE, THIRD, terms=True),
    "third, power laws, linear": partial(pure, *LINEAR, THIRD, [300]),
    "third, sites": partial(pure, *SITES, THIRD, [300]),
    "third, reference": partial(pure, *ARGON, THIRD, terms=True),
    "third, with an allowance": partial(pure, *SPHERE_WITH_ALLOWANCES, THIRD),
    "third, mixture": lambda: computed(mixture(), THIRD, [300]),
    "pair, power laws": partial(pair, SPHERE, LINEAR),
    "pair, power laws, k12 given": partial(pair, LINEAR, SPHERE, k12=(0.03, 0.01)),
    "pair, power laws, non-linear": partial(pair, BENT, SPHERE, TWO, [350]),
    "pair, power laws, quantum": partial(pair, SPHERE, ("rotor", "published"), ["pressure"], [100]),
    **{
        f"pair, {form}": partial(
            pair, ("sphere", f"sets/{form}.yaml"), ("atom", other), TWO, k12=(0.02, 0.005)
        )
        for form, other in {
            "mie": vf.LennardJones(0.3405, 119.8),
            "exp-6": vf.Exp6(0.382, 123, 14),
            "morse": vf.Morse(0.38, 140, 16),
            "polarizability-table": vf.LennardJones(0.3405, 119.8),
        }.items()
    },
    "pair, sites and a sphere": partial(pair, SITES, SPHERE_WITH_ALLOWANCES, TWO),
    "pair, polarizable sites": partial(pair, ("linear", "sets/polarizable-sites.yaml"), SITES, TWO, [220]),
    "pair, isotopes": partial(pair, HELIUM, HELIUM_3, TWO, [10, 300], k12=None),
    "pair, a gas with itself": partial(pair, ARGON, ARGON, TWO, k12=None),
    "pair, stand-ins": partial(pair, ("sphere", "sets/morse.yaml"), ARGON),
    "pair, stand-in and power laws": partial(pair, SITES, SPHERE, TWO, k12=(-0.02, 0.01)),
    "pair, k12 fitted, power laws": partial(fitted_k12, "published published"),
    "pair, k12 fitted, sites": partial(fitted_k12, "sets/mie.yaml sets/sites.yaml"),
    "pair, k12 fitted, stand-in": partial(fitted_k12, "sets/morse.yaml published"),
    "mixture of spheres": lambda: computed(mixture(), (*FIVE, "acoustic"), first=True),
    "mixture with a molecule": lambda: computed(molecular_mixture(), (*FIVE, "acoustic"), [300]),
    "state of a gas": lambda: state(species(*ARGON), pressure_Pa=[1e5, 2e6]),
    "state from a refractivity": lambda: state(species(*ARGON), refractivity=2.5e-3),
    "state of a mixture": lambda: state(mixture(), pressure_Pa=5e5),
    "fit, pressure, sphere": partial(fitted, "sphere", "pressure", "r0_nm epsilon_K", FIVE + THIRD),
    "fit, joint, sphere": partial(fitted, "sphere", "joint", "r0_nm epsilon_K", FIVE),
    "fit, extended, sphere": partial(
        fitted, "sphere", "extended", "r0_nm epsilon_K repulsion_exponent overlap", FIVE
    ),
    "fit, joint, linear": partial(fitted, "linear", "joint", "epsilon_K d1", fixed={"r0_nm": 0.37}),
    "fit, power laws, linear": partial(fitted, "linear", "sets/hohls.yaml", "r0_nm epsilon_K"),
    "fit, power laws, non-linear": partial(fitted, "bent", "sets/hohls-bent.yaml", "epsilon_K", ["pressure"]),
    "fit, quantum": partial(fitted, "sphere", "sets/lennard-jones.yaml", "sigma epsilon_K", quantum=True),
    **{
        f"fit, {form}": partial(fitted, "sphere", f"sets/{form}.yaml", names)
        for form, names in {
            "mie": "sigma epsilon_K repulsion_exponent",
            "exp-6": "r_min epsilon_K alpha",
            "morse": "r_min epsilon_K a",
            "tang-toennies": "A C6",
            "table": "energy_scale distance_scale",
            "short-range": "epsilon_K overlap overlap_anisotropy",
        }.items()
    },
    "fit, sites": partial(fitted, *SITES, "N.sigma N.epsilon_K"),
    "fit, function": partial(
        fitted,
        "sphere",
        vf.ParameterSet(vf.potential_from(nine_six), fit=["sigma", "epsilon_K"]),
        "sigma epsilon_K",
    ),
}
VALUES = recorded("values")


@pytest.mark.parametrize("name", CASES)
def test_values(name):
    found = CASES[name]()
    for key, released in VALUES[name].items():
        kind = key.split()[-1]
        margin = RELATIVE[kind] * np.abs(released).max() if kind == "term" else 0
        assert list(found[key]) == pytest.approx(released, rel=RELATIVE[kind], abs=margin), key


def test_an_unknown_k12_is_zero_with_some_uncertainty():
    """How much is an estimate, which later releases may improve."""
    unknown, exact = (pair(SPHERE, LINEAR, ["pressure"], k12=k12) for k12 in (None, (0, 0)))
    assert unknown["pressure value"] == pytest.approx(VALUES["pair, power laws"]["pressure value"], rel=1e-4)
    assert np.all(unknown["pressure uncertainty"] > 2 * exact["pressure uncertainty"])
