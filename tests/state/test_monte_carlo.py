"""The uncertainties of pairs, mixtures, C and states, against a Monte Carlo propagation.

Each test draws the uncertain inputs, computes every draw as if its inputs were exact, and compares the
scatter with the uncertainty stated for the central inputs. The draws share no code with the propagation.
"""

from itertools import count

import numpy as np
import pandas as pd
import pytest
import yaml

import virialflow as vf

pytestmark = pytest.mark.filterwarnings("ignore::virialflow.VirialflowWarning")

TEMPERATURES_K = [200, 280]  # below each Boyle temperature, since a relative allowance is a share of |B|


def draws(number, inputs):
    """Return standard normal draws `[draw, input]` whose sample mean is 0 and whose covariance is 1 exactly.

    A linear function then has no sampling error, so a few draws allow a tight comparison.
    """
    sample = np.random.default_rng(0).standard_normal((number, inputs))
    return np.sqrt(number) * np.linalg.qr(sample - sample.mean(axis=0))[0]


def assert_scatter_is_as_stated(stated, drawn, rel=0.02):
    """Compare lists of the entries of results."""
    for entry, entries in zip(stated, zip(*drawn, strict=True), strict=True):
        scatter = np.std([one.value for one in entries], axis=0)
        assert np.all(scatter > 0)
        assert entry.uncertainty == pytest.approx(scatter, rel=rel, abs=0), entry


def entries(results, names):
    return [results[name] for name in names]


def computed(gas, effects, **options):
    return entries(vf.compute(gas, TEMPERATURES_K, effects, **options), effects)


@pytest.fixture
def write(tmp_path):
    """Write YAML under a name, each time into a new folder."""
    folders = count()

    def written(name, content):
        folder = tmp_path / str(next(folders))
        folder.mkdir()
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(content), "utf-8")
        return folder / f"{name}.yaml"

    return written


@pytest.fixture
def atom(write):
    """Return the file of an atom with its polarizabilities, in Å³, and their relative uncertainty."""

    def file(name, static=1.6, optical=1.7, relative=0.0):
        def entry(value):
            return {"value": float(value), "uncertainty": float(relative * value), "unit": "Å3"}

        content = {
            "molar_mass": 40,
            "static_polarizability": entry(static),
            "optical_polarizability": [{"wavelength_nm": 633, **entry(optical)}],
            "heat_capacity": {"value": 2.5, "unit": "R"},
        }
        return write(name, content)

    return file


def lennard_jones(sigma, epsilon_K, **keys):
    return {"potential": {"form": "lennard-jones", "sigma": sigma, "epsilon_K": epsilon_K}, **keys}


@pytest.fixture
def with_allowances(atom, write):
    """Return two gases whose models are uncertain, and draws of them.

    Classically, and without a three-body energy, B ∝ σ³ and C ∝ σ⁶. A relative allowance is then the same
    as an uncertain size. The two sizes are equal, so each gas has half of the error of an unlike pair.
    """
    sigma, depths_K, shares = 0.34, (115, 125), (0.01, 0.02)
    gases = [vf.load_gas(atom(name)) for name in "ab"]
    stated = []
    for gas, epsilon_K, share in zip(gases, depths_K, shares, strict=True):
        allowances = {"pressure": {"relative": share}, "third_pressure": {"relative": 2 * share}}
        file = write("set", lennard_jones(sigma, epsilon_K, c9_K_nm9=0, allowances=allowances))
        stated.append(vf.Species(gas, file))
    drawn = [
        [
            vf.Species(gas, vf.ParameterSet(vf.LennardJones(sigma * np.cbrt(factor), epsilon_K), c9_K_nm9=0))
            for gas, epsilon_K, factor in zip(gases, depths_K, factors, strict=True)
        ]
        for factors in 1 + draws(12, 2) * shares
    ]
    return stated, drawn


def test_allowances_of_a_pair_a_mixture_and_its_state(with_allowances):
    def quantities(first, second):
        mixture = vf.Pair(first, second, fraction=0.3, k12=0.02)
        state = vf.state(mixture, 250, 1e6, third=False)
        return [
            *computed(vf.Pair(first, second, k12=0.02), ["pressure"]),
            *computed(mixture, ["pressure"]),
            *entries(state, ["molar_density", "compressibility_factor", "fugacity_coefficient"]),
        ]

    stated, drawn = with_allowances
    assert_scatter_is_as_stated(quantities(*stated), [quantities(*gases) for gases in drawn])


def test_allowance_of_the_third_coefficient(with_allowances):
    stated, drawn = with_allowances
    assert_scatter_is_as_stated(
        computed(stated[1], ["third_pressure"]), [computed(gases[1], ["third_pressure"]) for gases in drawn]
    )


def test_allowances_of_the_third_coefficient_of_a_mixture(with_allowances):
    """The stated one is that of Σ xᵢCᵢᵢᵢ, which is short by a few per cent for gases as unlike as these."""

    def quantities(first, second):
        return computed(vf.Pair(first, second, fraction=0.3, k12=0), ["third_pressure"], tolerance=1e-3)

    stated, drawn = with_allowances
    assert_scatter_is_as_stated(quantities(*stated), [quantities(*gases) for gases in drawn], rel=0.05)


def test_a_pair_of_isotopes_has_the_mean_of_their_errors():
    helium = vf.Species("He", "reference"), vf.Species("He3", "reference")
    like = [vf.compute(gas, 300, "pressure")["pressure"].uncertainty[0] for gas in helium]
    unlike = vf.compute(vf.Pair(*helium), 300, "pressure")["pressure"].uncertainty[0]
    assert unlike == pytest.approx(np.std((draws(12, 2) * like).mean(axis=1)), rel=0.02)


def test_polarizabilities_and_k12_of_a_pair_a_mixture_and_its_state(atom):
    potentials = {"a": (0.34, 120), "b": (0.36, 170), "c": (0.39, 230)}
    polarizabilities, relative = np.array([[1.6, 1.7], [2.5, 2.6], [4.0, 4.2]]), 0.004
    k12 = {("a", "b"): (0.02, 0.01), ("a", "c"): (-0.01, 0.015), ("b", "c"): (0.0, 0.005)}

    def quantities(polarizabilities, relative, k12):
        gases = [
            vf.Species(atom(name, *values, relative), vf.LennardJones(*potentials[name]))
            for name, values in zip(potentials, polarizabilities, strict=True)
        ]
        mixture = vf.Mixture(zip(gases, (0.5, 0.3, 0.2), strict=True), k12=k12)
        value, uncertainty = k12["a", "c"]
        pair = vf.Pair(gases[0], gases[2], k12=value, k12_uncertainty=uncertainty)
        state = vf.state(mixture, 300, 1e6, third=False)
        return [
            *computed(pair, ["pressure", "dielectric", "refractivity", "kerr", "scattering"]),
            *computed(mixture, ["pressure", "acoustic", "dielectric", "refractivity", "kerr"]),
            *entries(state, ["molar_density", "speed_of_sound", "refractivity", "residual_enthalpy"]),
        ]

    drawn = [
        quantities(
            polarizabilities * (1 + relative * draw[:6].reshape(3, 2)),
            0.0,
            {key: (value + u * z, 0) for (key, (value, u)), z in zip(k12.items(), draw[6:], strict=True)},
        )
        for draw in draws(14, 9)
    ]
    assert_scatter_is_as_stated(quantities(polarizabilities, relative, k12), drawn)


def test_polarizabilities_in_the_scattering_of_a_mixture(atom):
    """B_ρ divides by the polarized light of the whole mixture, so each polarizability is in every term."""

    def quantities(optical, relative):
        first = vf.Species(atom("a", 1.6, optical[0], relative), vf.LennardJones(0.34, 120))
        second = vf.Species(atom("b", 2.5, optical[1], relative), vf.LennardJones(0.36, 170))
        return computed(vf.Pair(first, second, fraction=0.3, k12=0), ["scattering"])

    optical, relative = np.array([1.7, 2.6]), 0.004
    drawn = [quantities(optical * (1 + relative * draw), 0.0) for draw in draws(8, 2)]
    assert_scatter_is_as_stated(quantities(optical, relative), drawn)


def test_errors_of_the_measurements_reach_a_pair_a_mixture_and_the_third_coefficient(atom, write):
    """Each draw fits both gases anew, to B(T) with other noise."""
    measured_K, noise = [150, 220, 350, 600], 0.3
    truths, files = [(0.34, 120), (0.36, 170)], [atom(name) for name in "ab"]
    no_allowance = {"third_pressure": {"relative": 0}}
    sets = [
        write("set", lennard_jones(*one, fit=["sigma", "epsilon_K"], allowances=no_allowance))
        for one in truths
    ]
    exact = [
        vf.compute(vf.Species(file, vf.LennardJones(*one)), measured_K, "pressure")["pressure"].value
        for file, one in zip(files, truths, strict=True)
    ]

    def fitted(file, start, values):
        table = pd.DataFrame({"T (K)": measured_K, "B (cm3/mol)": values, "u(B)": noise})
        gas = vf.load_gas(file, table)
        return vf.Species(gas, start, fit=vf.fit(vf.Species(gas, start), vf.FitOptions(starts=1)))

    def quantities(values):
        first, second = map(fitted, files, sets, values)
        return [
            *computed(vf.Pair(first, second, k12=0), ["pressure", "dielectric"]),
            *computed(vf.Pair(first, second, fraction=0.3, k12=0), ["pressure", "kerr"]),
            *computed(second, ["third_pressure"]),
        ]

    drawn = [quantities(exact + noise * draw.reshape(2, -1)) for draw in draws(12, 8)]
    assert_scatter_is_as_stated(quantities(exact), drawn)
