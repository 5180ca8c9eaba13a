"""The steps of the target `atoms_constants`. `fitting.atoms_calibration` has the method."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from virialflow.errors import InputError, held_warnings, note
from virialflow.files.bundled_facts import saturation
from virialflow.files.folders import bundled
from virialflow.files.gases import load_gas
from virialflow.files.records import as_plain, load, save
from virialflow.files.writing import write_csv, write_json
from virialflow.fitting.atoms_calibration.blind import BlindValues, blind_values, calibrate
from virialflow.fitting.atoms_calibration.expansion import Expansion
from virialflow.fitting.atoms_calibration.scales import fit_scales, pressure_expansion, pressure_rows
from virialflow.fitting.atoms_constants import BLIND_FILE, CONSTANTS_FILE, AtomsConstants
from virialflow.gas_data import Gas

EXPANSION, SCALES, BLIND = "expansion.json", "scales.json", "blind.json"
DIGITS = 4  # of the results, which the integrals' tolerance of 1e-3 limits anyway


@dataclass(frozen=True)
class _Scales:
    whole: AtomsConstants
    without: dict[str, AtomsConstants]


def run_stage(stage: str, names: Sequence[str], results: Path) -> None:
    """Do one stage for some bundled gases. Their warnings are only notes, as for all bundled data."""
    stages = {"expansion": _expansion, "scales": _scales, "blind": _blind, "constants": _constants}
    with held_warnings(note):
        stages[stage]([load_gas(bundled("molecules") / name) for name in names], results)


def _expansion(gases: Sequence[Gas], results: Path) -> None:
    for gas in gases:
        if gas.atoms is None or not pressure_rows(gas):
            raise InputError(f"{gas.key}: the constants of 'atoms' need each gas's atoms.yaml and its B(T)")
        save(results / "gases" / gas.key / EXPANSION, pressure_expansion(gas))


def _scales(gases: Sequence[Gas], results: Path) -> None:
    expansions = {
        gas.key: load(results / "gases" / gas.key / EXPANSION, Expansion, "expansion") for gas in gases
    }
    save(results / SCALES, _Scales(*fit_scales(gases, expansions)))


def _blind(gases: Sequence[Gas], results: Path) -> None:
    scales = load(results / SCALES, _Scales, "scales")
    for gas in gases:
        save(results / "gases" / gas.key / BLIND, blind_values(gas, scales.without[gas.key]))


def _constants(gases: Sequence[Gas], results: Path) -> None:
    """Write the two files that ship with the package."""
    scales = load(results / SCALES, _Scales, "scales")
    values = {
        gas.key: load(results / "gases" / gas.key / BLIND, BlindValues, "blind values") for gas in gases
    }
    critical_K = {gas.key: curve.critical_K for gas in gases if (curve := saturation(gas))}
    constants, predictions = calibrate(gases, scales.whole, values, critical_K)
    write_json(results / CONSTANTS_FILE.name, _rounded(as_plain(constants)))
    write_csv(results / BLIND_FILE.name, [_rounded(asdict(one)) for one in predictions])


def _rounded(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _rounded(value) for key, value in content.items()}
    if isinstance(content, list):
        return [_rounded(value) for value in content]
    return float(f"{content:.{DIGITS}g}") if isinstance(content, float) else content
