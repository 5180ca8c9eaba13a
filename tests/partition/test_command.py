import bz2
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure
from scipy.constants import R, c, h, k

from virialflow.cli.main import main
from virialflow.errors import InputError
from virialflow.files.heat_capacity import read_heat_capacity
from virialflow.partition.api import load_levels, partition_function
from virialflow.partition.functions import heat_capacity, thermodynamics
from virialflow.report.document import Picture, load_section

OUTSIDE = Path(__file__).parents[3] / "shared" / "outside" / "levels"
OUTPUTS = {"comparison.csv", "example.csv", "section.json"} | {
    f"{stem}.{kind}" for stem in ("water", "example") for kind in ("png", "pdf")
}
needs_published_lists = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the published lists are absent")


def run(*words):
    return CliRunner().invoke(main, ["partition", *map(str, words)])


def frame(*words):
    result = run(*words, "--format", "csv")
    assert result.exit_code == 0, result.output
    return pd.read_csv(io.StringIO(result.stdout))


def test_two_levels_by_hand(tmp_path):
    (tmp_path / "two.csv").write_text("E/K,degeneracy,uncertainty\n0,1,0\n300,3,0.6\n")
    row = frame(tmp_path / "two.csv", "-T", 300).iloc[0]
    assert list(row.index[:2]) == ["temperature_K", "Q"]
    assert [row.Q, row.u_Q] == pytest.approx([1 + 3 / np.e, 3 / np.e * 0.6 / 300])
    assert np.isnan([row.S_J_mol_K, row.u_S_J_mol_K]).all()
    said = run(tmp_path / "two.csv", "-T", 300).stderr
    assert "--molar-mass" in said
    assert "too short at 300 K" in said


def test_the_spin_convention_is_stated_and_can_be_changed():
    full, fractional = frame("N2", "-T", 296), frame("N2", "-T", 296, "--spin", "fractional")
    assert (full.spin_convention[0], fractional.spin_convention[0]) == ("full", "fractional")
    assert full.Q[0] == pytest.approx(9 * fractional.Q[0])


def test_the_printed_table_is_read_back_as_a_heat_capacity(tmp_path):
    result = run("CO", "--range", 200, 400, 100, "--uncertainty", 0.01, "--format", "csv")
    assert not result.stderr
    (tmp_path / "cp.csv").write_text(result.stdout)
    read, direct = read_heat_capacity(tmp_path / "cp.csv"), heat_capacity(load_levels("CO"), [200, 300, 400])
    assert read.temperatures_K == direct.temperatures_K
    assert read.cp_over_R == pytest.approx(direct.cp_over_R, rel=1e-9)


def test_the_polynomial_on_the_terminal_has_the_digits_to_give_q_back():
    lines = run("CO", "--range", 100, 6000, 100, "--polynomial").stdout.splitlines()[2:]
    log_Q = sum(float(line.split()[1]) * 3 ** int(line.split()[0]) for line in lines)
    assert 10**log_Q == pytest.approx(frame("CO", "-T", 1000).Q[0], rel=float(lines[0].split()[5]) + 1e-6)


H3_PLUS = [(64.121, 6, 1), (86.96, 12, 1), (169.294, 10, 2), (237.357, 10, 2), (315.354, 28, 3)]
H3_PLUS += [(428.019, 14, 3), (494.773, 14, 3), (516.879, 28, 3)]


def states(path, levels):
    path.write_text("".join(f"{i:12d} {E:12.6f} {g:6d} {J:7d}\n" for i, (E, g, J) in enumerate(levels, 1)))
    return path


@pytest.mark.parametrize("forbidden", [[], [(0.0, 0, 0)]])
def test_the_zero_of_energy_changes_only_the_sums(tmp_path, forbidden):
    path = states(tmp_path / "1H3_p__test.states", forbidden + H3_PLUS)
    words = (path, "-T", 1, 100, "--uncertainty", 0.1)
    lowest, kept = frame(*words), frame(*words, "--zero", "file")
    assert lowest.H_minus_H0_J_mol[0] == pytest.approx(2.5 * R)
    assert (lowest.Q[1], kept.Q[1]) == pytest.approx((18.57, 7.38), abs=0.005)
    x, g = 1.438777 * np.array(H3_PLUS)[:, 0] / 100, np.array(H3_PLUS)[:, 1]
    assert kept.Q_double_prime[1] == pytest.approx(g @ (x**2 * np.exp(-x)), rel=1e-6)
    slopes = (g * (1 - x) * np.exp(-x))[1:] * 1.438777 / 100
    assert kept.u_Q_prime[1] == pytest.approx(0.1 * np.linalg.norm(slopes), rel=1e-6)
    measurable = ["Cp_J_mol_K", "S_J_mol_K", "H_minus_H0_J_mol", "gef_J_mol_K"]
    assert kept[measurable].equals(lowest[measurable])
    assert "--zero file" in run(*words).stderr


def test_a_forbidden_ground_level_of_constants_is_no_origin_either(tmp_path):
    (tmp_path / "ortho.yaml").write_text("B_cm: 60\nmodes: []\nspin_weights: [0, 3]\nmax_energy_cm: 9000\n")
    row = frame(tmp_path / "ortho.yaml", "-T", 1).iloc[0]
    assert [row.Q, row.H_minus_H0_J_mol] == pytest.approx([9, 2.5 * R])


def test_a_list_without_the_ground_state_is_refused(tmp_path):
    path = states(tmp_path / "14N2__triplets.states", [(49754.78, 9, 1), (49757.6712, 6, 0)])
    for zero in ([], ["--zero", "file"]):
        result = run(path, "-T", 300, *zero)
        assert result.exit_code == 2
        assert "lacks the ground state" in result.stderr
    assert frame(path, "-T", 1e4, "--zero", "lowest").Q[0] == pytest.approx(15, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "what"), [("12C-16O__x.pf", "Q(T)"), ("12C-16O__x.trans.bz2", "transitions")]
)
def test_exomols_other_files_are_refused_as_what_they_are(tmp_path, name, what):
    (tmp_path / name).write_text("     1.0          0.6949\n     2.0          1.0564\n")
    result = run(tmp_path / name, "-T", 300)
    assert result.exit_code == 2
    assert what in result.stderr


def test_the_function_gives_the_commands_table():
    result = partition_function("CO", [298.15, 400, 500])
    pd.testing.assert_frame_equal(
        result.to_frame(), frame("CO", "-T", "25C", "400:500:100"), check_dtype=False
    )
    assert repr(result) == "<PartitionFunction: CO at 3 temperatures from 298.15 to 500 K>"
    assert result.heat_capacity() == heat_capacity(load_levels("CO"), [298.15, 400, 500])
    (line,) = result.plot(Figure().subplots(), quantity="S_J_mol_K").lines
    assert line.get_ydata()[0] == pytest.approx(197.66, abs=0.03)  # CODATA


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((5, 300), {}, "not the int"),
        (("CO", "hot"), {}, "not a number"),
        (("CO", 300), {"spins": 1}, "'spin'"),
    ],
)
def test_the_function_refuses_wrong_types_and_names(arguments, options, message):
    with pytest.raises(InputError, match=message):
        partition_function(*arguments, **options)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("CO", "temperatures"),
        ("CO -T -4", "-4 K is not between"),
        ("CO --range 200 300 0", "a step that is not zero"),
        ("CO --range 1 9000 1e-6", "limit"),
        ("CO -T 300 --molar-mass nan", "finite"),
        ("CO -T 300 --polynomial", "at least 8"),
        ("CO -T 300 --top-up water", "molar mass"),
        ("CO -T 300 --water x", "goes with --paper"),
        ("XY -T 300", "bundled CO, N2"),
        ("absent.states -T 300", "cannot be read"),
    ],
)
def test_bad_input_exits_with_two(words, message):
    result = run(*words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_paper_without_water_says_why(tmp_path):
    assert "water is not summed" in run("--paper", tmp_path).stderr
    assert {path.name for path in tmp_path.iterdir()} == OUTPUTS
    blocks = load_section(tmp_path / "section.json").blocks
    assert "not bundled" in blocks[1].text
    assert [Path(block.path).is_file() for block in blocks if isinstance(block, Picture)] == [True, True]
    assert set(pd.read_csv(tmp_path / "comparison.csv").source) == {"printed tables"}


@needs_published_lists
def test_the_paper_with_bt2(tmp_path):
    assert run("--paper", tmp_path, "--water", OUTSIDE / "H2O_BT2_levels.txt.bz2").exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == OUTPUTS
    rows = pd.read_csv(tmp_path / "comparison.csv").query("source == 'levels'")
    for quantity, up_to_K, within in [
        ("Q", 1200, 1e-4),
        ("Q", 2400, 1e-3),
        ("Q", 6000, 1e-2),
        ("Cp_J_mol_K", 2500, 1e-3),
        ("Cp_J_mol_K", 6000, 2e-2),
    ]:
        chosen = rows[(rows.quantity == quantity) & (rows.temperature_K <= up_to_K)]
        assert chosen.relative_difference.abs().max() < within


@needs_published_lists
def test_carbon_monoxide_against_its_published_partition_function():
    T, published = np.loadtxt(OUTSIDE / "12C-16O__exojax-SAMPLE.pf").T
    listed = load_levels(OUTSIDE / "12C-16O__Li2015.states")
    np.testing.assert_allclose(thermodynamics(listed, T[:5000]).Q, published[:5000], rtol=2e-5, atol=5e-5)
    np.testing.assert_allclose(thermodynamics(listed, T).Q, published, rtol=4e-4)
    np.testing.assert_allclose(thermodynamics(load_levels("CO"), T[:5000]).Q, published[:5000], rtol=1e-4)


def rigid_water(highest_cm=4000):
    """Yield J, whether it is ortho, and the energy of each level of a rigid rotor on water's lowest bands."""
    A, B, C = 27.877, 14.512, 9.285
    for J in range(20):
        K = np.arange(-J, J + 1)
        raising = np.diag(np.sqrt(J * (J + 1) - K[:-1] * (K[:-1] + 1)), -1)
        matrix = np.diag((B + C) / 2 * (J * (J + 1) - K**2) + A * K**2) + (B - C) / 2 * raising @ raising
        for n, energy in enumerate(np.linalg.eigvalsh((matrix + matrix.T) / 2)):
            for origin, v3 in ((0, 0), (1594.7, 0), (3151.6, 0), (3657.1, 0), (3755.9, 1)):
                if origin + energy < highest_cm:
                    yield J, ((n + 1) // 2 + J - n // 2 + v3) % 2, origin + energy


def test_the_paper_with_a_rigid_rotor_in_the_layout_of_bt2(tmp_path):
    lines = (
        f"{n:6d} {J:2d} {1 + 2 * ortho} {n:4d} {energy:13.6f}   0   0   0  0  0  0\n"
        for n, (J, ortho, energy) in enumerate(sorted(rigid_water()), 1)
    )
    (path := tmp_path / "levels.txt.bz2").write_bytes(bz2.compress("".join(lines).encode()))
    assert run("--paper", tmp_path / "paper", "--water", path).exit_code == 0
    assert {path.name for path in (tmp_path / "paper").iterdir()} == OUTPUTS
    rows = pd.read_csv(tmp_path / "paper" / "comparison.csv").query(
        "source == 'levels' and temperature_K <= 500"
    )
    for quantity in ("Q", "Cp_J_mol_K"):  # a rigid rotor lacks the centrifugal distortion
        assert rows[rows.quantity == quantity].relative_difference.abs().max() < 0.025


def test_a_states_file_against_the_closed_form_of_its_partition_function(tmp_path):
    """A rigid rotor with a harmonic vibration, near CO; the rotation's sum is Mulholland's series."""
    rotation, vibration, T = 1.9225, 2143.27, np.array([100, 296, 1000])
    levels = [(vibration * v + rotation * J * (J + 1), J, v) for J in range(90) for v in range(7)]
    lines = (
        f"{n:12d} {E:12.6f} {2 * J + 1:6d} {J:7d}     X {v:4d}    e\n"
        for n, (E, J, v) in enumerate(levels, 1)
    )
    (path := tmp_path / "12C-16O__rigid.states").write_text("".join(lines))
    x, y = (100 * h * c / k * wavenumber / T for wavenumber in (rotation, vibration))
    exact = (1 / x + 1 / 3 + x / 15 + 4 * x**2 / 315) / (1 - np.exp(-y))
    np.testing.assert_allclose(thermodynamics(load_levels(path), T).Q, exact, rtol=1e-7)
    np.testing.assert_allclose(thermodynamics(load_levels("CO"), T).Q, exact, rtol=5e-3)
