"""What `compute` and `state` return: values with their errors, as arrays, as rows and as a plot."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from virialflow.arrays import Array
from virialflow.display import Displayable
from virialflow.effects.entries import EFFECTS, FIRST_VIRIALS
from virialflow.errors import InputError, unknown
from virialflow.fitting.bands import Band, Contribution
from virialflow.gas.binary import PairBasis
from virialflow.gas.budget import Budget, covariance_of, table_at
from virialflow.integration.engine import Coefficient
from virialflow.wording import axis_label, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLUMNS = (
    *("gas", "set", "effect", "term", "temperature_K", "wavelength_nm", "value", "unit"),
    *("uncertainty", "integration_error", "last_order", "converged", "polarizability"),
)
_ABOUT_A_VALUE = ("gas", "set", "effect", "temperature_K", "wavelength_nm", "value", "unit", "uncertainty")
_SYMBOLS = {first.name: first.symbol for first in FIRST_VIRIALS.values()} | {"joule_thomson": "μ_JT"}
_SPELLINGS = {
    word.casefold(): name
    for name, words in (
        *((name, (effect.symbol, *effect.columns)) for name, effect in EFFECTS.items()),
        *((name, (symbol,)) for name, symbol in _SYMBOLS.items()),
    )
    for word in (name, *words)
}


def effect_meant(word: str) -> str:
    """Return the name of an effect that is given by its symbol or in another case, and else the word.

    >>> effect_meant("B"), effect_meant("B_eps"), effect_meant("Kerr")
    ('pressure', 'dielectric', 'kerr')
    """
    return _SPELLINGS.get(word.casefold(), word)


def symbol_of(effect: str) -> str:
    """Return the symbol of anything that `compute` gives, or else its name in words."""
    return EFFECTS[effect].symbol if effect in EFFECTS else _SYMBOLS.get(effect, effect.replace("_", " "))


@dataclass(frozen=True, eq=False, repr=False)
class Result(Displayable):
    """One computed quantity, with an entry for each temperature."""

    gas: str
    set: str
    effect: str
    unit: str
    temperatures_K: Array  # NaN for a quantity that does not depend on the temperature
    value: Array  # in `unit`, like its errors
    integration_error: Array  # the estimated numerical error
    converged: np.ndarray  # whether the integral met its tolerance
    wavelength_nm: float | None = None  # of an optical effect
    polarizability: str | None = None  # whether the optical one is tabulated, interpolated or extrapolated
    band: Band | None = None  # the 68 % range, from `low` to `high`
    coefficient: Coefficient | None = None  # the integral behind `value` and `terms`
    rests_on: tuple[PairBasis, ...] = ()  # the model and the k₁₂ of each unlike pair

    @property
    def uncertainty(self) -> Array | None:
        """The standard uncertainty, or None if neither the set nor the molecule has any."""
        return self.band.uncertainty if self.band else None

    @property
    def terms(self) -> dict[str, Array]:
        """The terms that sum to a virial coefficient."""
        return {name: t.value for name, t in self.coefficient.terms.items()} if self.coefficient else {}

    @property
    def symbol(self) -> str:
        """The quantity's symbol."""
        return symbol_of(self.effect)

    def budget(self) -> Budget:
        """Return the sources of the uncertainty at each temperature, which add up to it in quadrature."""
        contributions = self.band.contributions if self.band else ()
        about = ({name: row[name] for name in _ABOUT_A_VALUE} for row in self.rows())
        return Budget(tuple(table_at(contributions, i, row) for i, row in enumerate(about)))

    def covariance(self) -> Array | None:
        """Return the covariance matrix of the values at all temperatures, or None without an uncertainty."""
        return covariance_of(self.band.contributions) if self.band else None

    def rows(self, terms: bool = False) -> list[dict[str, Any]]:
        """Return the `total` at each temperature, each followed by its terms if those are wanted."""
        whole = self.coefficient
        parts = whole.terms if whole and terms and list(whole.terms) != ["classical"] else {}
        rows = []
        for i, temperature_K in enumerate(self.temperatures_K.tolist()):
            cells = (
                *(self.gas, self.set, self.effect, "total", temperature_K, self.wavelength_nm),
                *(float(self.value[i]), self.unit, float(self.band.uncertainty[i]) if self.band else None),
                *(
                    _two_digits(self.integration_error[i]),
                    _two_digits(whole.last_order[i]) if whole else None,
                ),
                *(bool(self.converged[i]), self.polarizability),
            )
            rows.append(total := dict(zip(COLUMNS, cells, strict=True)))
            rows += [
                total
                | {"term": name, "value": float(term.value[i]), "uncertainty": None, "last_order": None}
                | {"integration_error": _two_digits(term.error[i])}
                for name, term in parts.items()
            ]
        return rows

    def _title(self) -> str:
        values = _values_text(self.value, self.uncertainty, self.unit, self.temperatures_K)
        return f"{self.effect} of {self.gas}{f' with {self.set!r}' if self.set else ''}, {values}"

    def _draw(self, axes: "Axes", /, **style: Any) -> None:
        if np.isnan(self.temperatures_K).any():
            raise InputError(f"the {self.symbol} is one number, so there is no curve to plot")
        ends = (self.band.low, self.band.high) if self.band else None
        label = literal(", ".join(filter(None, (self.gas, self.set))))
        _draw_curve(axes, self.temperatures_K, self.value, ends, **{"label": label} | style)
        axes.set(xlabel="$T$ / K", ylabel=axis_label(self.symbol, self.unit))
        if self.wavelength_nm:
            axes.set_title(f"{self.wavelength_nm:g} nm", loc="right", fontsize="small")


class Results(Displayable, dict[str, Result]):
    """A dictionary with the `Result` of each effect, by its name or its symbol.

    `plot(ax, effect="kerr")` draws one of them, by default the first. Further keywords style the line.
    """

    def __missing__(self, name: str) -> Result:
        if (meant := effect_meant(str(name))) in self:
            return self[meant]
        raise KeyError(unknown("result", str(name), self))

    def rows(self, terms: bool = False) -> list[dict[str, Any]]:
        """Return the rows that the command prints, each a dictionary."""
        return [row for one in self.values() for row in one.rows(terms)]

    def budget(self) -> Budget:
        """Return the sources of the uncertainty of every value."""
        return Budget(tuple(table for one in self.values() for table in one.budget().tables))

    def _title(self) -> str:
        if len(self) < 2:
            return next((one._title() for one in self.values()), "none")
        gas, temperatures = next((one.gas, one.temperatures_K) for one in self.values())
        return f"{', '.join(self)} of {gas}{_where(temperatures)}"

    def _draw(self, axes: "Axes", /, effect: str | None = None, **style: Any) -> None:
        if (effect := effect_meant(effect or next(iter(self), ""))) not in self:
            raise InputError(unknown("result", effect, self))
        self[effect]._draw(axes, **style)


@dataclass(frozen=True, eq=False, repr=False)
class Property(Displayable):
    """One property of a gas, with an entry for each state. It is NaN where the expansion has no root."""

    gas: str
    set: str
    quantity: str
    unit: str
    temperatures_K: Array
    pressures_Pa: Array
    value: Array
    uncertainty: Array  # NaN if none is known; `budget` lists its sources
    truncation: Array  # roughly what the first neglected virial coefficient would change
    integration_error: Array
    wavelength_nm: float | None
    contributions: tuple[Contribution, ...] = ()

    def budget(self) -> Budget:
        """Return the sources of the uncertainty in each state, which add up to it in quadrature."""
        tables = []
        for i, row in enumerate(self.rows()):
            del row["truncation"], row["integration_error"]
            tables.append(table_at(self.contributions, i, row | {"uncertainty": float(self.uncertainty[i])}))
        return Budget(tuple(tables))

    def covariance(self) -> Array | None:
        """Return the covariance matrix of the values in all states, or None without an uncertainty."""
        return covariance_of(self.contributions) if np.isfinite(self.uncertainty).any() else None

    def rows(self) -> list[dict[str, Any]]:
        """Return a row for each state."""
        errors = "uncertainty", "truncation", "integration_error"
        return [
            {"gas": self.gas, "set": self.set, "temperature_K": float(self.temperatures_K[i])}
            | {"pressure_Pa": float(self.pressures_Pa[i]), "quantity": self.quantity}
            | {"wavelength_nm": self.wavelength_nm, "value": value, "unit": self.unit}
            | {name: _two_digits(getattr(self, name)[i]) for name in errors}
            for i, value in enumerate(self.value.tolist())
        ]

    def _title(self) -> str:
        values = _values_text(self.value, self.uncertainty, self.unit, self.temperatures_K)
        return f"{self.quantity} of {self.gas}, {values}"

    def _draw(self, axes: "Axes", /, **style: Any) -> None:
        is_isotherm = self.temperatures_K.min() == self.temperatures_K.max()
        x, label = (self.pressures_Pa / 1e6, "$p$ / MPa") if is_isotherm else (self.temperatures_K, "$T$ / K")
        ends = self.value - self.uncertainty, self.value + self.uncertainty
        _draw_curve(axes, x, self.value, ends, **{"label": literal(f"{self.gas}, {self.set}")} | style)
        axes.set(xlabel=label, ylabel=axis_label(literal(self.quantity.replace("_", " ")), self.unit))


class State(Displayable, dict[str, Property]):
    """A dictionary with each `Property` of a gas, by its name.

    `caveat` says what the uncertainties leave out, if anything. `plot(ax, quantity="density")` draws one
    property, by default the compressibility factor.
    """

    caveat = ""
    rests_on: tuple[PairBasis, ...] = ()  # the model and the k₁₂ of each unlike pair

    def __missing__(self, name: str) -> Property:
        raise KeyError(unknown("quantity", str(name), self))

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows that the command prints, state by state, each a dictionary."""
        return [row for rows in zip(*(one.rows() for one in self.values()), strict=True) for row in rows]

    def budget(self) -> Budget:
        """Return the sources of the uncertainty of every property, state by state."""
        by_state = zip(*(one.budget().tables for one in self.values()), strict=True)
        return Budget(tuple(table for tables in by_state for table in tables))

    def _title(self) -> str:
        p = self["pressure"]
        return f"{len(self)} properties of {p.gas}, {_values_text(p.value, None, 'Pa', p.temperatures_K)}"

    def _draw(self, axes: "Axes", /, quantity: str = "compressibility_factor", **style: Any) -> None:
        if quantity not in self:
            raise InputError(unknown("quantity", quantity, self))
        self[quantity]._draw(axes, **style)


def _two_digits(error: float) -> float:
    """Round an error to two significant digits."""
    return float(f"{error:.2g}")


def _values_text(value: Array, uncertainty: Array | None, unit: str, temperatures_K: Array) -> str:
    """Return one value with its uncertainty, or the first and the last of several, and where they hold.

    >>> _values_text(np.array([-15.18]), np.array([0.034]), "cm3/mol", np.array([300.0]))
    '-15.18 ± 0.034 cm3/mol at 300 K'
    """
    text = f"{value[0]:.7g}" + (f" to {value[-1]:.7g}" if len(value) > 1 else "")
    if len(value) == 1 and uncertainty is not None and uncertainty[0] > 0:
        text += f" ± {uncertainty[0]:.2g}"
    return f"{text}{'' if unit == '1' else f' {unit}'}{_where(temperatures_K)}"


def _where(temperatures_K: Array) -> str:
    low, high = temperatures_K.min(), temperatures_K.max()
    if low < high:
        return f" at {len(temperatures_K)} points from {low:g} to {high:g} K"
    return f" at {low:g} K" if low > 0 else ""


def _draw_curve(axes: "Axes", x: Array, y: Array, ends: tuple[Array, Array] | None, **style: Any) -> None:
    """Draw values with their band. A few get markers, and one alone an error bar."""
    order = np.argsort(x, kind="stable")
    (line,) = axes.plot(x[order], y[order], **{"marker": "o" if len(x) < 8 else ""} | style)
    if ends and len(x) > 1:
        low, high = (end[order] for end in ends)
        axes.fill_between(x[order], low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    elif ends:
        axes.vlines(x, *ends, color=line.get_color())
