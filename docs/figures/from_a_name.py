"""Draws the README's figure: dimethyl ether as predicted from its name, beside its bundled measurements.

Run `python docs/figures/from_a_name.py`. It reads `examples/ether`, which is what
`virialflow build "dimethyl ether" --output examples/ether` wrote, and prints the median misses.
"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import virialflow as vf

BUILT = Path(__file__).parents[2] / "examples" / "ether"
EFFECTS = {"pressure": "Pressure", "dielectric": "Dielectric", "kerr": "Kerr effect"}
TEMPERATURES_K = np.arange(255, 351, 5)


def draw_measurements(axes: Axes, effect: str, predicted: np.ndarray) -> None:
    """Draw the measurements of one effect, and print by how much the prediction misses them."""
    rows = vf.load_gas("CH3OCH3").to_frame().query("effect == @effect")
    axes.errorbar(rows.temperature_K, rows.value, rows.uncertainty, fmt="ko", ms=4, lw=0.8, label="measured")
    misses = np.abs(np.interp(rows.temperature_K, TEMPERATURES_K, predicted) / rows.value - 1)
    print(f"{effect}: median miss of {len(rows)} measurements, {np.median(misses):.0%}")


def main() -> None:
    """Write the figure beside this file."""
    results = vf.compute(BUILT, TEMPERATURES_K, list(EFFECTS), tolerance=5e-3)
    figure = Figure(figsize=(9, 2.7), layout="constrained")
    for axes, (effect, title) in zip(figure.subplots(1, 3), EFFECTS.items(), strict=True):
        results[effect].plot(axes, label="from the name, ± $u$")
        draw_measurements(axes, effect, results[effect].value)
        axes.set_title(title, loc="left", fontsize="medium")
    figure.axes[0].legend(frameon=False, loc="lower right")
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=150, metadata={"Software": None})


if __name__ == "__main__":
    main()
