"""`virialflow step`: one job of the workflow. Options arrive as JSON, already validated."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from virialflow.cli.common import Decorator, stacked
from virialflow.errors import warn

if TYPE_CHECKING:
    from virialflow.files.describe import Description

Options = TypeVar("Options")

_PATH = click.Path(path_type=Path)
_gas = click.argument("gas")
_file = click.argument("file", type=_PATH)
_folder = click.argument("folder", type=_PATH)
_options = click.argument("options")
_effects = click.argument("effects", nargs=-1)
_extra_sets = click.option("--extra-sets", default="", help="Take these sets too, parted by spaces.")


@click.group(hidden=True, invoke_without_command=True)
@click.option("--manifest", type=_PATH, help="After the job, record its outputs in this file.")
@click.option("--of", "outputs", type=_PATH, multiple=True, help="Record this file or folder.")
def command(manifest: Path | None, outputs: tuple[Path, ...]) -> None:
    """Do one job of the workflow. This is for its rules, and may change with any release."""


def _job(*parameters: Decorator) -> Decorator:
    return stacked(command.command(), *parameters)


@command.result_callback()
def _write_manifest(_: None, manifest: Path | None, outputs: tuple[Path, ...]) -> None:
    if manifest:
        from virialflow.pipeline.faults import write_manifest

        write_manifest(manifest, outputs)


@_job(click.argument("descriptor", type=int), click.pass_context)
def serve(context: click.Context, descriptor: int) -> None:
    """Fork a process for each job of a local run."""
    from virialflow.pipeline import fork_server

    root = context.find_root()
    fork_server.serve(descriptor, lambda arguments: root.command.main(arguments, root.info_name))


@_job(click.argument("kind"))
def kernel(kind: str) -> None:
    """Compile one kind of kernels into Numba's cache."""
    from virialflow.pipeline.kernel import KERNELS

    KERNELS[kind]()


@_job(click.argument("path", type=_PATH), _options)
def config(path: Path, options: str) -> None:
    """Save the resolved config."""
    from virialflow.pipeline.project import save_config

    save_config(path, json.loads(options))


@_job(_gas, _folder, _options)
def fit(gas: str, folder: Path, options: str) -> None:
    """Fit B(T), and lay the candidates."""
    from virialflow.fitting.options import FitOptions
    from virialflow.pipeline.fit import run_fit

    described = _described(gas)
    for warning in described.warnings:  # only the first job of a gas says these
        warn(warning)
    run_fit(described.gas, _parsed(FitOptions, options), folder)


@_job(_gas, _folder, _options)
def prune(gas: str, folder: Path, options: str) -> None:
    """Prune the candidates, and refine the survivors."""
    from virialflow.fitting.options import FitOptions
    from virialflow.pipeline.fit import run_prune

    run_prune(_described(gas).gas, _parsed(FitOptions, options), folder)


@_job(_gas, _folder)
def predict(gas: str, folder: Path) -> None:
    """Leave each effect out in turn, and predict it."""
    from virialflow.pipeline.fit import run_predict

    run_predict(_described(gas).gas, folder)


@_job(_gas, _folder, _options, _effects, _extra_sets)
def effect(gas: str, folder: Path, options: str, effects: tuple[str, ...], extra_sets: str) -> None:
    """Compute the effects of a gas with every parameter set."""
    from virialflow.pipeline.config import CurveOptions
    from virialflow.pipeline.effects import run_effects

    run_effects(_described(gas).gas, effects, folder, _parsed(CurveOptions, options), extra_sets.split())


@_job(_gas, _folder, _effects)
def figures(gas: str, folder: Path, effects: tuple[str, ...]) -> None:
    """Draw the figures of a gas, and write its section of the report."""
    from virialflow.pipeline.gas_report import run_gas_report

    described = _described(gas)
    run_gas_report(described.gas, effects, folder, described.warnings)


@_job(click.argument("gases", nargs=2), _folder, _options, _extra_sets)
def pair(gases: tuple[str, str], folder: Path, options: str, extra_sets: str) -> None:
    """Compute the cross coefficients of two gases."""
    from virialflow.pipeline.config import PairOptions
    from virialflow.pipeline.mixtures import run_pair

    first, second = (_described(gas).gas for gas in gases)
    fits = folder.parents[1] / first.key, folder.parents[1] / second.key
    run_pair((first, second), fits, _parsed(PairOptions, options), folder, extra_sets.split())


@_job(click.argument("gases", nargs=-1), _folder, _options, _extra_sets)
def mixture(gases: tuple[str, ...], folder: Path, options: str, extra_sets: str) -> None:
    """Compute the coefficients of a mixture."""
    from virialflow.pipeline.config import MixtureOptions
    from virialflow.pipeline.mixtures import run_mixture

    loaded = [_described(gas).gas for gas in gases]
    fits = [folder.parents[1] / gas.key for gas in loaded]
    run_mixture(loaded, fits, _parsed(MixtureOptions, options), folder, extra_sets.split())


@_job(_file, _folder)
def global_fit(file: Path, folder: Path) -> None:
    """Fit the shared parameters of many gases."""
    from virialflow.pipeline.global_fit import run_fit

    run_fit(file, folder)


@_job(_file, _gas, _folder, click.argument("output", type=_PATH))
def global_refit(file: Path, gas: str, folder: Path, output: Path) -> None:
    """Repeat a global fit without one gas, and predict that gas."""
    from virialflow.pipeline.global_fit import run_left_out

    run_left_out(file, gas, folder, output)


@_job(click.argument("fit_folder", type=_PATH), _folder, click.argument("refits", type=_PATH, nargs=-1))
def global_report(fit_folder: Path, folder: Path, refits: tuple[Path, ...]) -> None:
    """Write the tables and the section of a global fit."""
    from virialflow.pipeline.global_fit import run_report

    run_report(folder.name, fit_folder, refits, folder)


@_job(click.argument("stage"), _folder, click.argument("gases", nargs=-1))
def atoms_constants(stage: str, folder: Path, gases: tuple[str, ...]) -> None:
    """Do one stage of fitting the constants of the set `atoms`, for some bundled gases."""
    from virialflow.pipeline.atoms_constants import run_stage

    run_stage(stage, gases, folder)


@_job(_folder, _options)
def gather(folder: Path, options: str) -> None:
    """Write the summary and the report."""
    from virialflow.pipeline import gather as job

    given = json.loads(options)
    job.gather(folder, **given | {"sections": [Path(section) for section in given["sections"]]})


@_job(click.argument("name"), click.argument("path", type=_PATH))
def catalogue_gas(name: str, path: Path) -> None:
    """Compute the catalogue's rows of one bundled gas."""
    from virialflow.files.catalogue import write_catalogue
    from virialflow.files.folders import bundled
    from virialflow.files.gases import load_gas
    from virialflow.pipeline.catalogue import catalogue_rows

    write_catalogue(path, catalogue_rows(load_gas(bundled("molecules") / name)))


@_job(*(click.argument(name, type=_PATH) for name in ("table", "page")), click.argument("parts", nargs=-1))
def catalogue(table: Path, page: Path, parts: tuple[str, ...]) -> None:
    """Join the rows of the gases in one table, and write its page."""
    from virialflow.files.catalogue import read_catalogue, write_catalogue
    from virialflow.report.catalogue import write_catalogue_page

    write_catalogue(table, [row for part in parts for row in read_catalogue(Path(part))])
    write_catalogue_page(table, page)


def _described(gas: str) -> "Description":
    from virialflow.pipeline.config import GasInput

    return _parsed(GasInput, gas).describe()


def _parsed(kind: type[Options], text: str) -> Options:
    from virialflow.files.records import from_json

    return from_json(text, kind)
