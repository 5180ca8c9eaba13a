"""`virialflow build`: a gas's folder from its name or its structure."""

import os
import shlex
from pathlib import Path
from typing import Any

import click

from virialflow.cli.common import FOLDER

_COUNT = click.IntRange(min=1)


@click.command()
@click.argument("gas")
@click.option(
    "--output", type=click.Path(path_type=Path), metavar="DIR", required=True, help="The new folder."
)
@click.option("--name", metavar="TEXT", help="The gas's name in words.  [default: that of the tables]")
@click.option("--dipole", metavar="VALUE", help="A measured dipole, in debye.")
@click.option(
    "--static-polarizability",
    metavar="VALUE",
    help="A measured static mean, in Å3, with its vibrational part: from the permittivity.",
)
@click.option(
    "--electronic-polarizability",
    metavar="VALUE",
    help="A measured static mean, in Å3, without that part: from the refractivity at long wavelengths.",
)
@click.option("--optical-polarizability", metavar="VALUE", help="A measured mean at --wavelength, in Å3.")
@click.option(
    "--wavelength",
    "wavelength_nm",
    type=float,
    metavar="NM",
    help="Compute the optical polarizability here.  [default: 632.8]",
)
@click.option("--multiplicity", type=_COUNT, metavar="N", help="2S + 1.  [default: the usual ground state's]")
@click.option("--optimize", is_flag=True, help="Optimize the geometry of an .xyz file too.")
@click.option("--atoms-only", is_flag=True, help="Only add atoms.yaml to a folder that has a molecule file.")
@click.option("--threads", type=_COUNT, metavar="N", help="Use this many cores.  [default: all]")
@click.option("--memory", "memory_mb", type=_COUNT, metavar="MB", help="For the calculation's arrays.")
@click.option("--stages", type=FOLDER, metavar="DIR", help="Keep finished stages here.  [default: the cache]")
def command(gas: str, output: Path, **options: Any) -> None:
    """Make a gas's folder from its name or structure.

    GAS is a name, a formula, a CAS number, a refrigerant number, SMILES or an .xyz file. Quantum chemistry
    gives the molecule's properties and atoms, and tables give estimates of B(T), Cp and the vapour pressure.
    It needs `pip install 'virialflow[build]'`, and no network. After an interruption, the same command goes
    on where it stopped.

    A VALUE replaces the computed one. It may have an uncertainty and a unit, as in "18.96(20) au".

    \b
      virialflow build "nitrogen trifluoride" --output NF3
      virialflow compute NF3 -T 300
    """
    if threads := options["threads"]:  # NumPy's and SciPy's BLAS read these once, as they are imported
        os.environ.update({f"{name}_NUM_THREADS": str(threads) for name in ("OMP", "OPENBLAS", "MKL")})
    from virialflow.api.building import build

    build(gas, output, announce=lambda line: click.echo(line, err=True), **options)
    click.echo(f"Wrote {output}. Next: virialflow compute {shlex.quote(str(output))} -T 300")
