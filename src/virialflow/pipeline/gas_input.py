"""A gas as a project gives it to a job: its folder, and the further files that the config names."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from virialflow.errors import InputError, held_warnings
from virialflow.files.describe import Description, describe_gas
from virialflow.files.measurements import ReadOptions
from virialflow.files.sets import read_set
from virialflow.gas_data import FITTED_SETS


@dataclass(frozen=True)
class GasInput:
    """All that is needed to load a gas."""

    folder: str
    files: tuple[str, ...] = ()  # of measurements, in place of those in the folder
    reading: ReadOptions = field(default_factory=ReadOptions)
    sets: dict[str, str] = field(default_factory=dict)

    def describe(self) -> Description:
        """Load the gas, and hold back the readers' warnings."""
        described = describe_gas(self.folder, self.files, self.reading)
        gas = described.gas
        for name, file in self.sets.items():
            if name.casefold() in FITTED_SETS or not name.strip():
                raise InputError(f"{file}: the config calls it {name!r}, which is reserved for a fitted set")
        with held_warnings() as warnings:
            sets = {name: read_set(Path(file), gas.molecule) for name, file in self.sets.items()}
        sources = {f"set {name}": one.source for name, one in sets.items() if one.source}
        gas = replace(
            gas, parameter_sets={**gas.parameter_sets, **sets}, provenance={**gas.provenance, **sources}
        )
        return Description(gas, (*described.warnings, *warnings))
