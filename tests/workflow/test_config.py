"""The config, `init` and `check`, without Snakemake."""

import re
import tomllib
from dataclasses import fields
from pathlib import Path

import click
import pytest
import yaml
from click.testing import CliRunner
from workflow.projects import NEON, ROOT, make_project, write

from virialflow.cli.main import main
from virialflow.errors import InputError, VirialflowWarning, warn
from virialflow.files.folders import bundled
from virialflow.files.gases import load_gas
from virialflow.files.measurements import ReadOptions
from virialflow.fitting.options import FitOptions, Scan
from virialflow.pipeline import config as project_config
from virialflow.pipeline.config import CurveOptions, MixtureOptions, PairOptions
from virialflow.pipeline.project import load_project, save_config

GROUPS = [
    *(getattr(project_config, name) for name in ("Config", "GasConfig", "Measurements", "Analyses")),
    *(project_config.OwnAnalysis, project_config.Recipe),
    *(FitOptions, Scan, CurveOptions, PairOptions, MixtureOptions, ReadOptions),
]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def project_with(config, **overrides):
    make_project(Path(), config)
    return load_project(overrides=overrides)


def virialflow(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_the_shipped_config_holds_the_defaults():
    assert project_with((bundled("config") / "config.yaml").read_text()).config == project_config.Config()


@pytest.mark.parametrize("file", ["config.yaml", "README.md"])
def test_every_option_is_documented(file):
    text = (bundled("config") / file).read_text()
    names = {field.name for group in GROUPS for field in fields(group)}
    assert {name for name in names if not re.search(rf"\b{name}[:`]", text)} == set()


def test_the_commented_examples_are_valid():
    text = (bundled("config") / "config.yaml").read_text().replace("\n#   ", "\n  ")
    write(Path("fits/sites.yaml"), "potential: {form: mie, sigma: 0.37, epsilon_K: 150}")
    write(Path("fits/alkanes.yaml"), "gases: {CH4: sites.yaml}\nfit: [sigma]")
    config = project_with(text).config
    assert config.of("CO2").measurements.reading.sheet == "Run 2"
    assert [one.gas for one in config.build.values()] == ["silicon tetrafluoride", "data/phosphine.xyz"]
    assert config.pairs[0].k12 == "fitted"
    assert [list(one.fractions) for one in config.mixtures] == [
        ["N2", "O2", "Ar", "CO2"],
        ["N2", "CO2", "O2"],
    ]
    assert config.analyses.partition["CO"].arguments == ("--range", "200", "2000", "100")


def test_own_and_bundled_gases_mix_and_NO_stays_text():
    project = project_with("gases: [NO, Ar, NO]\nper_gas: {NO: {fit: {tolerance: 1e-3}}}")
    assert project.gases == ("NO", "Ar")
    assert [project.folders[gas] for gas in project.gases] == [
        Path("molecules/NO"),
        bundled("molecules") / "Ar",
    ]
    assert [project.config.of(gas).fit.tolerance for gas in project.gases] == [1e-3, 1e-4]


def test_an_own_folder_wins_over_a_bundled_gas():
    make_project(Path(), gases=("Ar",))
    assert load_project().fit_inputs("Ar") == [
        Path("molecules/Ar/molecule.yaml"),
        Path("molecules/Ar/measurements.csv"),
    ]


def test_later_layers_and_single_gases_override_key_by_key():
    make_project(
        Path(), "fit: {starts: 3, seed: 1, fixed: {r0_nm: 0.3}}\nper_gas: {Ar: {fit: {fixed: {d1: 0}}}}"
    )
    other = write(Path("other.yaml"), "fit: {seed: 2, robust: true}\ngases: [Kr]")
    project = load_project([other], {"gases": "Ar", "fit": {"robust": "false", "prune_on": "kerr"}})
    assert project.gases == ("Ar",)
    assert project.config.of("Ar").fit == FitOptions(
        starts=3,
        seed=2,
        extra_sets=("extended", "atoms", "reference"),
        prune_on=("kerr",),
        fixed={"r0_nm": 0.3, "d1": 0.0},
    )


def test_the_saved_config_reads_back_the_same():
    project = project_with(
        "per_gas: {NO: {fit: {scan: {r0_nm: {low: 0.2, high: 0.3, step: 1e-2}}}}}\n"
        "pairs: [{gases: [NO, Ar], k12: 0.01}, {gases: [NO, Ar]}]\nfit: {exclude_sources: ['null', é]}\n"
        "mixtures: [{gases: air}, {gases: {NO: 0.25, Ar: 0.75}}]\nextra_sets: []"
    )
    assert list(project.pairs) == ["NO-Ar", "NO-Ar-2"]
    assert list(project.mixtures) == ["air", "NO-Ar"]
    assert project.fitted_gases() == ["NO", "Ar", "N2", "O2", "CO2"]
    save_config(Path("config/config.yaml"), project.resolved())
    assert load_project().resolved() == project.resolved()


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("gasses: [N2]", "line 1, gasses: unknown key 'gasses'; did you mean 'gases'?"),
        ("fit:\n  strats: 3", "line 2, fit.strats: unknown key 'strats'; did you mean 'starts'?"),
        ("per_gas: {Ar: {fixed: {d1: 0}}}", "per_gas.Ar.fixed: unknown key 'fixed'"),
        ("per_gas: {CO3: {fit: {seed: 1}}}", "per_gas.CO3: unknown gas 'CO3'; did you mean"),
        ("per_gas: [Ar]", "per_gas: must be a group of keys"),
        ("gases: [co2]", "did you mean 'CO2'?"),
        ("gases: [R134a.pm]", "R134a.pm is a force field, which the workflow takes as a set of a gas"),
        ("gases: []", "there is no gas to fit"),
        ("effects: [ker]", "effects: unknown effect 'ker'; did you mean 'kerr'?"),
        ("extra_sets: [extend]", "extra_sets: unknown extra set 'extend'; did you mean 'extended'?"),
        ("fit: {extra_sets: [extended]}", "fit.extra_sets: belongs at the top level"),
        ("mixtures: [{gases: {Ar: 0.5, Kx: 0.5}}]", "mixtures[1].gases: unknown gas 'Kx'"),
        ("mixtures: [{gases: air, name: a/b}]", "mixtures[1].name: cannot name a folder"),
        ("effects: []", "needs at least one effect"),
        ("fit: {starts: many}", "fit.starts: must be a valid integer"),
        ("fit: {max_order: 99}", "max_order is 99, but must lie between 0 and 30"),
        ("fit: {tolerance: nan}", "tolerance is nan"),
        ("fit: {repulsion_exponent: fit}", ", or must be 'fitted'"),
        ("fit: {bounds: {d1: 0.3}}", "fit.bounds.d1: has too few entries"),
        ("curves: {points: 1000000}", "more than the limit"),
        ("pairs: [{k12: 0}]", "pairs[1]: the key 'gases' is missing"),
        ("pairs: [{gases: [Ar, Kx]}]", "pairs[1].gases: unknown gas 'Kx'"),
        ("analyses: {isotherms: {../up: {file: a.csv}}}", "cannot name a folder"),
        ("pairs: [{gases: [Ar, Kr], data: '{a}.csv'}]", "{a}.csv: rename this"),
        ("format_version: 2\nnew_key: 1", "needs a newer virialflow"),
        ("fit: {seed: 1}\nfit: {seed: 2}", "line 2: duplicate key 'fit'"),
        ("fit:\n\tseed: 1", "indent with spaces"),
        ("- N2", "must be a group of keys"),
    ],
)
def test_a_fault_is_named_with_its_place(config, message):
    with pytest.raises(InputError, match=re.escape(message)):
        project_with(config)


def test_a_fault_on_the_command_line_is_not_blamed_on_the_file():
    with pytest.raises(InputError, match=r"^--config gases: unknown gas 'N3'"):
        project_with("gases: [N2]", gases=["N3"])


@pytest.mark.parametrize("name", ["{gas}", "<b>", "pairs", "Thesis"])
def test_a_folder_that_cannot_name_results_is_refused(name):
    make_project(Path(), gases=(name,))
    with pytest.raises(InputError, match="rename this folder"):
        load_project()
    assert name not in load_project(overrides={"gases": ["Ar"]}).folders


def test_measurements_without_a_molecule_are_never_passed_over_in_silence():
    write(make_project(Path()) / "molecules/Ne/measurements.csv", NEON)
    with pytest.warns(VirialflowWarning, match="molecules/Ne: left out"):
        assert load_project().gases == ("NO",)
    with pytest.raises(InputError, match=r"per_gas\.Ne\.measurements\.files"):
        load_project(overrides={"gases": ["Ne"]})


def test_init_makes_a_valid_project_and_overwrites_nothing():
    assert virialflow("init", "new").exit_code == 0
    checked = virialflow("check", "new")
    assert (checked.exit_code, checked.stderr) == (0, "The project is valid.\n")
    assert "O2: oxygen (O2), 31.998 g/mol, linear" in checked.stdout
    assert "Assumed or suspect" not in checked.stdout
    example, oxygen = load_gas("new/molecules/O2"), load_gas("O2")  # so that it can stand for the bundled gas
    assert (example.molecule, example.measurements) == (oxygen.molecule, oxygen.measurements)
    assert example.parameter_sets["two-sites"].fit == ("O.sigma", "O.epsilon_K")
    own = write(Path("new/profiles/slurm/config.yaml"), "jobs: 1")
    Path("new/config/config.yaml").unlink()
    assert virialflow("init", "new").exit_code == 2
    assert (own.read_text(), Path("new/config/config.yaml").exists()) == ("jobs: 1", False)


def test_check_reports_every_fault_and_still_shows_the_sound_gases():
    per_gas = (
        "B: {fit: {exclude_sources: [nobody]}}, D: {fit: {fixed: {r0: 0.3}}}, E: {sets: {my: lost.yaml}}"
    )
    make_project(
        Path(), f"per_gas: {{{per_gas}}}\npairs: [{{gases: [C, Ar], data: lost.csv}}]", gases="ABCDE"
    )
    write(Path("molecules/A/molecule.yaml"), "molar_mas: 20")
    write(Path("molecules/C/lab.csv"), NEON)
    checked = virialflow("check")
    assert checked.exit_code == 2
    first, second, parameter, lost_set, third = checked.stderr.splitlines()
    assert "did you mean 'molar_mass'?" in first
    assert "nobody" in second
    assert "unknown parameter 'r0'" in parameter
    assert "lost.yaml" in lost_set
    assert "lost.csv: cannot be read" in third
    assert "molecules/C/lab.csv: is not read" in checked.stdout
    assert "Ar: argon" in checked.stdout


def test_check_reads_the_files_that_the_config_names_as_it_says():
    write(Path("lab.txt"), "-73.15 8.0\n26.85 11.4\n")
    make_project(
        Path(), "gases: Ne\nper_gas: {Ne: {measurements: {files: lab.txt, reading: {temperature_unit: C}}}}"
    )
    assert re.search(r"lab\.txt +pressure +2 .* 200 to 300 ", virialflow("check").stdout)


def test_an_unknown_option_of_run_gets_one_line():
    (line,) = virialflow("run", "--coers", "2").stderr.splitlines()
    assert line.startswith("error: unrecognized arguments: --coers")


def test_check_shows_one_gas_with_its_dispersion():
    assert re.search(r"300 to 1600 +77\.5742 \(420\.701\)", virialflow("check", "CO2").stdout)


@pytest.mark.parametrize(
    "file", ["environment.yml", "workflow/envs/virialflow.yaml", "workflow/envs/build.yaml"]
)
def test_the_conda_environments_have_the_dependencies_of_the_package(file):
    package = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = package["dependencies"] + package["optional-dependencies"]["build"] * ("build" in file)
    *conda, pip = yaml.safe_load((ROOT / file).read_text())["dependencies"]
    listed = {re.sub(" |-base", "", entry) for entry in [*conda, *pip["pip"]]}
    general = [
        entry.split(";")[0] for entry in wanted if not entry.startswith("numba<")
    ]  # conda knows the platforms
    missing = {entry.replace("[reports]", "") for entry in general} - listed
    assert {entry for entry in missing if file == "environment.yml" or "snakemake" not in entry} == set()


@pytest.mark.parametrize(
    ("fields", "line"),
    [
        ({}, "warning: N: No luck\n"),
        ({"gas": "N2"}, "warning: N: No luck\n"),
        ({"gas": "N"}, "warning: No luck\n"),
        ({"file": Path("molecules/N/measurements.csv")}, "warning: No luck\n"),
    ],
)
def test_a_jobs_warning_is_given_its_gas_unless_its_fields_hold_that(fields, line, monkeypatch):
    command = click.command()(lambda: warn("No luck", "assumed", **fields))
    monkeypatch.setattr("virialflow.cli.commands.check.command", command)
    assert virialflow("--about=N", "check").stderr == line


def test_a_tilde_is_the_home_folder_in_the_config_and_for_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("VIRIALFLOW_CACHE", "~/x")
    project = project_with("per_gas: {NO: {measurements: {files: ~/lab.csv}}}")
    assert project.fit_inputs("NO")[1] == tmp_path / "home/lab.csv"
    assert virialflow("compute", "molecules/NO", "-T", "300", "--effect", "B").exit_code == 0
    assert list((tmp_path / "home/x").glob("fit-*.json"))
    assert not Path("~").exists()
