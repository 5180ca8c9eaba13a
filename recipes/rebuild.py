"""Build bundled gases anew from `gases.yaml`: `python -m recipes.rebuild [GAS ...]`, by default all."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import yaml

import virialflow as vf
from virialflow.builder.folder import ESTIMATES_FILE, SOURCES_FILE, write_molecule, write_sources
from virialflow.files.folders import ATOMS_FILE

HERE = Path(__file__).parent
MOLECULES = HERE.parent / "molecules"
RECIPES: dict[str, dict[str, Any]] = yaml.safe_load((HERE / "gases.yaml").read_text("utf-8"))


def geometry_file(gas: str) -> Path:
    """Return the file from which a gas is built."""
    return HERE / "geometries" / f"{gas}.xyz"


def rebuild(gas: str, molecules: Path = MOLECULES, **settings: Any) -> None:
    """Replace the built files in a gas's folder. Its measurements stay, and make estimates needless."""
    target = molecules / gas
    with TemporaryDirectory() as temporary:
        scratch = Path(temporary) / gas
        if gas in RECIPES["atoms_only"]:
            shutil.copytree(target, scratch, ignore=shutil.ignore_patterns(ATOMS_FILE))
            vf.build(
                geometry_file(gas),
                scratch,
                atoms_only=True,
                **RECIPES["atoms_only"][gas]["build"],
                **settings,
            )
            shutil.copy(scratch / ATOMS_FILE, target)
            return
        recipe = RECIPES["built"][gas]
        vf.build(geometry_file(gas), scratch, **recipe["build"], **settings)
        write_molecule(
            scratch, yaml.safe_load((scratch / "molecule.yaml").read_text("utf-8")) | recipe["keys"]
        )
        if (target / "measurements.csv").exists():
            (scratch / ESTIMATES_FILE).unlink(missing_ok=True)
            (scratch / SOURCES_FILE).unlink(missing_ok=True)
            write_sources(scratch)
        shutil.copytree(scratch, target, dirs_exist_ok=True)


@click.command()
@click.argument("gases", nargs=-1, type=click.Choice([*RECIPES["built"], *RECIPES["atoms_only"]]))
@click.option("--stages", type=click.Path(file_okay=False), help="Keep finished stages here.")
def main(gases: tuple[str, ...], stages: str | None) -> None:
    """Build bundled gases anew, in molecules/."""
    for gas in gases or (*RECIPES["built"], *RECIPES["atoms_only"]):
        rebuild(gas, stages=stages, announce=lambda line, gas=gas: click.echo(f"{gas}: {line}"))


if __name__ == "__main__":
    main()
