"""`virialflow import`: a molecule file from the output of a quantum-chemistry program."""

from pathlib import Path

import click

from virialflow.cli.common import FILE, file_option
from virialflow.errors import InputError


@click.command()
@click.argument("log", type=FILE)
@file_option(
    "--output", "target", help="Write the molecule file here, if there is none yet, in place of printing it."
)
def command(log: Path, target: Path | None) -> None:
    """Make a molecule file from a quantum-chemistry output.

    LOG is the output of Gaussian, ORCA or another program that cclib reads. The file has the mass, the
    moments of inertia, the dipole, the quadrupole about the centre of mass and the polarizabilities, all
    in one frame. Warnings say what the output lacks.

    \b
      virialflow import methanol.log --output molecules/CH3OH/molecule.yaml
    """
    if target is not None and target.exists():
        raise InputError(f"{target}: already exists, so nothing was written")

    from virialflow.files.molecules.outputs import molecule_text, read_output
    from virialflow.files.writing import write_text

    output = read_output(log)
    text = molecule_text(output, str(log))
    if target is None:
        click.echo(text.encode(), nl=False)  # in UTF-8, whatever the terminal's encoding
    else:
        write_text(target, text)
    if 0 not in output.polarizabilities:
        raise InputError(f"{log}: the molecule file is incomplete until it has a static_polarizability")
