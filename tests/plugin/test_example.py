"""The example package is built and installed, and its forms then serve wherever the built-in ones do."""

import csv
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import constants, integrate
from workflow.projects import LIGHT, ROOT, RUN, call, make_project, write

from virialflow.files.gases import load_molecule

EXAMPLE = ROOT / "examples" / "gay_berne"
MANUAL = (ROOT / "docs" / "own-potential.md").read_text(encoding="utf-8").partition("## 5.")[2]
ROD = {"sigma_nm": 0.33, "epsilon_K": 220.0, "elongation": 1.5, "well_ratio": 2.0}
BALL = {"sigma_nm": 0.34, "epsilon_K": 120.0, "elongation": 1.0, "well_ratio": 1.0}
CM3_MOL = constants.N_A * 1e-21  # of one nm³ for each molecule


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Return the environment of a process that finds the package."""
    target = tmp_path_factory.mktemp("site")
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir", "--target", str(target)]
    call([sys.executable, "-m", "pip", "install", *options, str(EXAMPLE)], target)
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(target), os.environ.get("PYTHONPATH")]))}


@pytest.fixture
def virialflow(installed, tmp_path):
    """Return a function that runs a command line, and gives the rows that it prints and its warnings."""

    def run(line, status=0, environment=installed):
        command = [sys.executable, "-m", "virialflow", *shlex.split(line), "--format", "csv"]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == status, done.stderr
        return list(csv.DictReader(io.StringIO(done.stdout))), done.stderr

    return run


def set_text(values, form="gay_berne", **keys):
    return json.dumps({"potential": {"form": form, **values}, **keys})


def quadrature(first, second, temperature_K, k12=0.0):
    """Return B in cm³/mol by a product rule, with σ and ε from the rods' shape matrices."""
    cosines, weights = np.polynomial.legendre.leggauss(24)
    x, y, phi = np.meshgrid(cosines, cosines, (np.arange(12) + 0.5) * np.pi / 12, indexing="ij")
    u = np.stack([np.sqrt(1 - x**2), 0 * x, x], axis=-1)
    v = np.stack([np.sqrt(1 - y**2) * np.cos(phi), np.sqrt(1 - y**2) * np.sin(phi), y], axis=-1)

    def shapes(u, v):
        sizes, wells = 0, 0
        for rod, axis in ((first, u), (second, v)):
            along = axis[..., :, None] * axis[..., None, :]
            sizes += rod["sigma_nm"] ** 2 * (np.eye(3) + (rod["elongation"] ** 2 - 1) * along)
            wells += np.eye(3) + (rod["well_ratio"] ** 0.5 - 1) * along
        return sizes, wells

    (sizes, wells), crossed = shapes(u, v), shapes(*np.eye(3)[:2])[0]
    sigma, sigma_0 = (2 * np.linalg.inv(sizes)[..., 2, 2]) ** -0.5, (crossed[2, 2] / 2) ** 0.5
    depth = (
        np.sqrt(np.linalg.det(crossed) / np.linalg.det(sizes)) * (2 * np.linalg.inv(wells)[..., 2, 2]) ** 2
    )
    depth *= (1 - k12) * np.sqrt(first["epsilon_K"] * second["epsilon_K"]) / temperature_K

    def mayer(rho):
        return np.expm1(-4 * depth * (rho**-12 - rho**-6)) * (sigma + (rho - 1) * sigma_0) ** 2 * sigma_0

    core = (sigma - 0.5 * sigma_0) ** 3 / 3  # inside ρ = 0.5 the Boltzmann factor is zero
    radial = integrate.quad_vec(mayer, 0.5, np.inf, epsrel=1e-7)[0] - core
    return -2 * np.pi * CM3_MOL * weights @ radial.mean(axis=-1) @ weights / 4


def test_b_of_a_rod_equals_an_independent_quadrature(virialflow, tmp_path):
    write(tmp_path / "rod.yaml", set_text(ROD, form="Gay-Berne"))
    rows, _ = virialflow("compute CO2 --set rod.yaml -T 250 600 --effect B --tolerance 1e-5")
    expected = [quadrature(ROD, ROD, temperature) for temperature in (250, 600)]
    assert [float(row["value"]) for row in rows] == pytest.approx(expected, rel=2e-5)


def test_an_unlike_pair_follows_the_packages_own_rule(installed, tmp_path):
    write(tmp_path / "rod.yaml", set_text(ROD))
    write(tmp_path / "ball.yaml", set_text(BALL))
    code = (
        "import virialflow as vf\n"
        "rod, ball = vf.Species('CO2', 'rod.yaml'), vf.Species('Ar', 'ball.yaml')\n"
        "for pair in (vf.Pair(rod, ball, k12=0.1), vf.Pair(ball, rod, k12=0.1)):\n"
        "    print('B12 =', vf.compute(pair, 300, effects='B')['B'].value[0])"
    )
    screen = call([sys.executable, "-c", code], tmp_path, **installed)
    expected = quadrature(ROD, BALL, 300, k12=0.1)
    assert list(map(float, re.findall(r"B12 = (\S+)", screen))) == pytest.approx([expected] * 2, rel=2e-4)


def test_the_pair_polarizability_gives_the_dielectric_integral(virialflow, tmp_path):
    write(tmp_path / "ball.yaml", set_text(BALL, polarizability={"model": "scaled_dipoles", "strength": 0.4}))
    (row,), _ = virialflow("compute Ar --set ball.yaml -T 300 --effect dielectric")

    def integrand(r):
        mean = 0.4 * 4 * alpha_nm3**3 / r**6
        return mean * np.exp(-4 * 120 / 300 * ((0.34 / r) ** 12 - (0.34 / r) ** 6)) * r**2

    alpha_nm3 = load_molecule("Ar").polarizability_nm3
    expected = 8 * np.pi**2 / 3 * CM3_MOL**2 * integrate.quad(integrand, 0.2, np.inf)[0]
    assert float(row["value"]) == pytest.approx(expected, rel=2e-4)


def test_the_manual_fits_saves_and_computes_with_it(virialflow, tmp_path):
    shutil.copy(EXAMPLE / "nitrogen.yaml", tmp_path)
    fit, compute = re.findall(r"(?m)^virialflow (.*)", MANUAL)
    (fitted,), _ = virialflow(fit)
    values = {name: float(fitted[name]) for name in ("sigma_nm", "epsilon_K")}
    assert f"σ₀ = {values['sigma_nm']:.3f} nm and ε₀/k = {values['epsilon_K']:.0f} K" in MANUAL
    rod = values | {"elongation": 1.25, "well_ratio": 1.5}
    rows, _ = virialflow(compute)
    assert float(rows[0]["value"]) == pytest.approx(quadrature(rod, rod, 300), abs=0.01)
    assert float(rows[0]["uncertainty"]) > 0
    _, refusal = virialflow("compute N2 --set pressure --fit rods -T 300", status=2, environment={})
    assert re.search(r"fit\.json.*unknown form 'gay_berne'.*install", refusal)


def test_the_manual_quotes_the_package():
    files = "".join(path.read_text(encoding="utf-8") for path in EXAMPLE.iterdir() if path.is_file())
    quoted = re.findall(r"```(?:py|toml|yaml)\n(.*?)```", MANUAL, re.DOTALL)
    assert len(quoted) == 4
    assert [line for block in quoted for line in block.splitlines() if line not in files] == []


def test_the_workflow_fits_it_and_reports_it(installed, tmp_path):
    project = make_project(tmp_path, LIGHT + "per_gas: {NO: {sets: {rods: rods.yaml}}}")
    start = BALL | {"sigma_nm": 0.28, "epsilon_K": 35.0}
    electrical = {"model": "scaled_dipoles", "strength": 0.5, "overlap": -0.1}
    write(project / "rods.yaml", set_text(start, polarizability=electrical, fit=["sigma_nm", "epsilon_K"]))
    call(RUN, project, **installed)
    (saved,) = json.loads((project / "results/NO/fit.json").read_text(encoding="utf-8"))["further"]
    keys = saved["parameters"]["set"]
    assert keys["polarizability"]["induction"] == {"model": "scaled_dipoles", "strength": 0.5}
    assert keys["potential"]["sigma_nm"] != start["sigma_nm"]
    with (project / "results/NO/pressure.csv").open(encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file) if row["set"] == "rods")
    expected = quadrature(keys["potential"], keys["potential"], float(row["temperature_K"]))
    assert float(row["value"]) == pytest.approx(expected, abs=0.05)
    assert "rods" in (project / "results/report.html").read_text(encoding="utf-8")
