"""Limits on input, well above real use. Past them, work is refused before it starts."""

import math

from virialflow.errors import InputError

FILE_BYTES = 50_000_000
LEVEL_FILE_BYTES = 2_000_000_000  # a list of energy levels, after decompression
OUTPUT_BYTES = 500_000_000  # of a quantum-chemistry program
YAML_BYTES = 1_000_000
RESULT_BYTES = 1_000_000_000  # a saved fit, with all its candidates
ROWS = 100_000
LEVELS = 20_000_000
TEMPERATURES = 100_000
CANDIDATES = 1_000_000
STARTS = 10_000
MAX_ORDER = 30
ISOTHERMS = 100
MONTE_CARLO_DRAWS = 100_000
TEMPERATURE_RANGE_K = (1.0, 100_000.0)
WAVELENGTH_RANGE_NM = (50.0, 1_000_000.0)
TOLERANCE_RANGE = (1e-9, 0.1)
LARGEST_EXPONENT = 200.0  # −U/kT is held below this, so that sums and their squares stay finite


def require_at_most(count: int, limit: int, what: str) -> None:
    """Refuse `count` of `what` if that is more than `limit`."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")


def require_positive(**sizes: float | None) -> None:
    """Refuse a size that is given, and is not a finite number above zero."""
    for name, size in sizes.items():
        if size is not None and not 0 < size < math.inf:
            raise InputError(f"the {name.replace('_', ' ')} must be finite and above zero, not {size:g}")


def require_within(value: float, limit: tuple[float, float], what: str, unit: str = "") -> None:
    """Refuse a value of `what` that lies outside a range."""
    if not limit[0] <= value <= limit[1]:
        size = f"{value:g} {unit}".strip()
        raise InputError(f"{what} is {size}, but must lie between {limit[0]:g} and {limit[1]:g}")
