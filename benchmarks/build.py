"""The time and the memory of building a gas from its structure."""

import tempfile

from benchmarks.processes import run_command
from benchmarks.timing import Line, within


def build_a_gas() -> list[Line]:
    """Difluoromethane from its SMILES string, with its geometry and its free atoms, and no kept stage."""
    with tempfile.TemporaryDirectory() as scratch:
        arguments = ["FCF", "--output", f"{scratch}/gas", "--stages", f"{scratch}/stages", "--threads", "2"]
        cost = run_command("build", *arguments)
    return [
        within("virialflow build FCF", cost.seconds, 60, f"{cost.cpu_seconds:.0f} s of CPU time"),
        Line("Its memory", f"{cost.most_bytes / 1e6:.0f} MB", "≤ 1000 MB", cost.most_bytes <= 1e9),
    ]
