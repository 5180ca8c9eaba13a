"""How every result shows itself: as a DataFrame, at the prompt, in Jupyter and on a Matplotlib axis."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from virialflow.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

MOST_ROWS_SHOWN = 40


class Displayable(ABC):
    """A result. It gives its `rows`, its `_title` and its drawing; a dataclass also needs `repr=False`."""

    @abstractmethod
    def rows(self) -> Sequence[Mapping[str, Any]]:
        """Return the result as the rows of a table, each a dictionary."""

    @abstractmethod
    def _title(self) -> str:
        """Return one short line that says what this is."""

    @abstractmethod
    def _draw(self, axes: "Axes", /) -> None:
        """Draw the result. An override may add keyword arguments, which `plot` hands on."""

    def to_frame(self) -> "DataFrame":
        """Return the result as a pandas DataFrame, with the columns of its CSV file."""
        from pandas import DataFrame

        return DataFrame(list(self.rows()))

    def plot(self, ax: "Axes | None" = None, **choices: Any) -> "Axes":
        """Draw the result on a Matplotlib axis, by default that of a new figure, and return the axis."""
        from matplotlib.axes import Axes

        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        if not isinstance(ax, Axes):
            raise InputError(f"plot takes a Matplotlib axis, not {type(ax).__name__} {ax!r:.40}")
        self._draw(ax, **choices)
        return ax

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._title()}>"

    def _repr_html_(self) -> str:
        frame = self.to_frame().dropna(axis="columns", how="all")
        table = frame.to_html(index=False, max_rows=MOST_ROWS_SHOWN, na_rep="", float_format="{:.9g}".format)
        return f"<p>{escape(self._title())}</p>{table}"
