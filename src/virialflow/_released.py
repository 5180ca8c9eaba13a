"""Inner modules that the docs of earlier releases showed, kept importable under the names they had then."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

HOMES = {  # each earlier module, and the modules that now hold its names
    "analyses": (),
    "analyses.dispersion": ("dispersion.rayleigh", "dispersion.sellmeier"),
    "analyses.isotherms": (),
    "analyses.isotherms.analysis": ("isotherms.analysis",),
    "analyses.partition": (
        "partition.functions",
        "partition.levels",
        "partition.model_levels",
        "partition.sums",
    ),
    "files.indices": ("dispersion.sources",),
    "jobs": (),
    "jobs.effects": ("pipeline.effects",),
    "jobs.gas_report": ("pipeline.gas_report",),
    "jobs.gather": ("pipeline.gather",),
    "jobs.isotherms": ("isotherms.api", "isotherms.results"),
    "jobs.partition": ("partition.api",),
}
RENAMED = {"IsothermForm": "Form"}  # today's name, and the earlier one


class _Aliases:
    """Finds and loads the modules of `HOMES`."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("virialflow.") or name.removeprefix("virialflow.") not in HOMES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in HOMES[module.__name__.removeprefix("virialflow.")]:
            source = import_module(f"virialflow.{home}")
            public = [name for name in dir(source) if not name.startswith("_")]
            vars(module).update({RENAMED.get(name, name): getattr(source, name) for name in public})


def install() -> None:
    """Let Python find the earlier names, ahead of the folders of bytecode that `git pull` leaves behind."""
    sys.meta_path.insert(0, _Aliases())
