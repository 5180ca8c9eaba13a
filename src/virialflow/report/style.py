"""The look that all figures share, and how they are saved."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from virialflow.files.writing import atomically

# Okabe and Ito's palette, which readers with any common colour-blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#777777"
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "<", ">", "h", "*", "p")
LINES = ("-", "--", "-.", ":")
PNG_DPI = 200
_STYLE: dict[Any, Any] = {
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.7,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.titlesize": 10,
    "errorbar.capsize": 1.5,
    "font.size": 9,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "text.hinting": "no_hinting",
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}
_TRUETYPE: dict[Any, Any] = {"pdf.fonttype": 42}
_FEW_MATH_FONTS: dict[Any, Any] = {  # the usual font set looks up ninety fonts for each label
    "mathtext.fontset": "custom",
    "mathtext.fallback": None,
    "mathtext.it": "sans:italic",
    **{f"mathtext.{style}": "sans" for style in ("rm", "sf", "tt", "cal", "bf", "bfit")},
}


def axes_at(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """Add axes by their place in inches."""
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.xaxis.set_label_coords(0.5, -0.23 / height)
    axes.set_title("", y=1.0)
    return axes


@contextmanager
def paper_figure(
    stem: Path, size_inches: tuple[float, float] = (5.5, 4.0), fixed: bool = False
) -> Iterator[Figure]:
    """Yield an empty figure, then save it as `stem`.pdf and `stem`.png, free of time stamps.

    A `fixed` figure, for jobs that draw many, costs a third as much. It has no automatic layout, so
    place its axes with `axes_at`, and its PDF embeds TrueType fonts only if a matplotlibrc says so.
    """
    with mpl.rc_context(_STYLE | (_FEW_MATH_FONTS if fixed else _TRUETYPE)):
        figure = Figure(figsize=size_inches, dpi=PNG_DPI, layout=None if fixed else "constrained")
        canvas = FigureCanvasAgg(figure)
        yield figure
        pixels, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        with atomically(stem.with_name(f"{stem.name}.png")) as scratch:
            _with_palette(Image.frombuffer("RGBX", size, pixels)).save(scratch, "png", dpi=(PNG_DPI, PNG_DPI))
        figure.set_layout_engine(None)  # the layout is the slow part, and is now done
        with atomically(stem.with_name(f"{stem.name}.pdf")) as scratch:
            figure.savefig(scratch, format="pdf", metadata={"CreationDate": None})


def _with_palette(image: Image.Image) -> Image.Image:
    """Return a picture in 256 colours, which is a third of the size and quicker to compress."""
    small = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    small.putpalette([255 if level > 251 else level for level in small.getpalette() or ()])  # white stays so
    return small
