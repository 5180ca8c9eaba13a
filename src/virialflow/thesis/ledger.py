"""The account of each printed value (reproduced, explained or unexplained), by `data/causes.yaml`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple

from virialflow.files.records import read_record
from virialflow.gas_data import Gas
from virialflow.molecule.properties import Vector
from virialflow.thesis import calculation
from virialflow.thesis.calculation import SUMS, her_terms, scattering_unit, sums
from virialflow.thesis.printed import DATA, PrintedValue, ThesisValues, measured_at, printed_values

LedgerStatus = Literal["reproduced", "explained", "unexplained"]
STATUSES: tuple[LedgerStatus, ...] = ("reproduced", "explained", "unexplained")
NEGLIGIBLE = 0.1  # of the tolerance: a cause that moves a value by less is not named for it
TENSOR_UNIT = 1e-40


class ValueSelection(NamedTuple):
    """A selection of values. An empty field selects all."""

    tables: tuple[str, ...] = ()
    gases: tuple[str, ...] = ()
    effects: tuple[str, ...] = ()
    sets: tuple[int, ...] = ()
    temperatures_K: tuple[float, ...] = ()
    terms: tuple[str, ...] = ()
    totals: bool | None = None

    def selects(self, row: PrintedValue, term: str | None = None) -> bool:
        """Return whether a printed value is selected, or with `term` that term in the value's table."""
        if self.totals not in (None, row.term == "total"):
            return False
        wanted = (self.tables, self.gases, self.effects, self.sets, self.temperatures_K, self.terms)
        gas, parameter_set, effect, temperature_K, _ = row.point
        actual = (row.table, gas, effect, parameter_set, temperature_K, term or row.term)
        return all(not choices or value in choices for choices, value in zip(wanted, actual, strict=True))


class Recomputation(NamedTuple):
    """Other inputs for her method. The tensors are in 10⁻⁴⁰ of their SI units."""

    static_polarizability: Vector | None = None
    quadrupole: Vector | None = None
    omitted_energies: tuple[str, ...] = ()


class Cause(NamedTuple):
    """A way in which her calculation departs from its description, as a change to some terms."""

    name: str
    summary: str
    where: ValueSelection
    factor: float = 1.0
    room_for: tuple[str, ...] = ()
    recompute: Recomputation | None = None
    wavelength_nm: float | None = None
    rho0: float | None = None
    times_measured_B: float | None = None


class Arithmetic(NamedTuple):
    """How one printed value follows from other numbers of its table."""

    where: ValueSelection
    percent_error: float | None = None
    plus: tuple[str, ...] = ()
    minus: tuple[str, ...] = ()


class Misprint(NamedTuple):
    """Values that the thesis's own arithmetic contradicts."""

    name: str
    summary: str
    cases: tuple[Arithmetic, ...]


class OpenGroup(NamedTuple):
    """Unexplained values that have something in common."""

    name: str
    summary: str
    where: ValueSelection


class Causes(NamedTuple):
    """All that is known about the differences. The ledger cites a `name`, and the page adds the `summary`."""

    causes: tuple[Cause, ...] = ()
    misprints: tuple[Misprint, ...] = ()
    groups: tuple[OpenGroup, ...] = ()


@cache
def known_causes() -> Causes:
    """Return the causes that ship with the package."""
    return read_record(DATA / "causes.yaml", Causes)


@dataclass(frozen=True)
class LedgerEntry:
    """A printed value beside its recomputations, with the causes of any difference."""

    row: PrintedValue
    as_computed: float
    converged: float
    converged_error: float | None  # the estimated integration error, for a total
    with_causes: float  # `as_computed` after every cause that applies
    implied: float | None  # what the thesis's own arithmetic gives, for a misprint
    status: LedgerStatus
    causes: tuple[str, ...]  # for an unexplained value, those that apply and do not suffice
    group: str  # of an unexplained value


def ledger(
    gas: Gas, rows: Iterable[PrintedValue], as_computed: ThesisValues, converged: ThesisValues, known: Causes
) -> list[LedgerEntry]:
    """Judge printed values of one gas.

    All the causes that select a value are applied together, so none can be picked for agreeing.
    """
    emulation = _Emulation(gas, as_computed)
    entries = []
    for row in rows:
        ours, complete = as_computed[row.point][row.term], converged[row.point]
        with_causes = emulation.value(row, known.causes)
        causes = emulation.that_matter(row, known.causes)
        implied = None
        status: LedgerStatus
        if row.agrees_with(ours):
            status, causes = "reproduced", ()
        elif row.agrees_with(with_causes):
            status = "explained"
        elif misprint := _misprint(gas, row, known):
            status, causes, implied = "explained", (misprint[0],), misprint[1]
        else:
            status = "unexplained"
        groups = (group.name for group in known.groups if group.where.selects(row))
        entries.append(
            LedgerEntry(
                row=row,
                as_computed=ours,
                converged=complete[row.term],
                converged_error=complete["error"] if row.term == "total" else None,
                with_causes=with_causes,
                implied=implied,
                status=status,
                causes=causes,
                group=next(groups, "") if status == "unexplained" else "",
            )
        )
    return entries


class _Emulation:
    """Her calculation of one gas, with causes applied."""

    def __init__(self, gas: Gas, as_computed: ThesisValues) -> None:
        self.gas = gas
        self._values: dict[tuple[Recomputation, ...], ThesisValues] = {(): as_computed}

    def value(self, row: PrintedValue, causes: Sequence[Cause]) -> float:
        if row.effect == "pressure" or row.term not in SUMS:
            return self._term(row, row.term, causes)
        terms = {term: self._term(row, term, causes) for term in her_terms(row.gas, row.effect)}
        return sums(row.effect, terms, scattering_unit(self.gas.molecule, row.point))[row.term]

    def that_matter(self, row: PrintedValue, causes: Sequence[Cause]) -> tuple[str, ...]:
        """Return the causes without which the value, or its agreement, would be different."""
        whole = self.value(row, causes)
        without = {c.name: self.value(row, [other for other in causes if other is not c]) for c in causes}
        return tuple(
            name
            for name, value in without.items()
            if abs(value - whole) > NEGLIGIBLE * row.tolerance
            or row.agrees_with(value) != row.agrees_with(whole)
        )

    def _term(self, row: PrintedValue, term: str, causes: Sequence[Cause]) -> float:
        point, factor, changes, replacement = row.point, 1.0, [], None
        for cause in (cause for cause in causes if cause.where.selects(row, term)):
            if cause.times_measured_B is not None:
                (measured,) = measured_at(self.gas, point._replace(effect="pressure", wavelength_nm=None))
                replacement = cause.times_measured_B * measured.value
            if cause.rho0 is not None:
                factor *= cause.rho0 * (1 - 4 * cause.rho0 / 3) / scattering_unit(self.gas.molecule, point)
            point = point._replace(wavelength_nm=cause.wavelength_nm or point.wavelength_nm)
            factor *= cause.factor
            if cause.room_for:
                beside = _printed_beside(row)
                factor *= 1 - sum(beside[added] for added in cause.room_for) / beside["total"]
            changes += [cause.recompute] if cause.recompute else []
        if replacement is not None:
            return factor * replacement
        values = self._values.setdefault(tuple(changes), {})
        if point not in values:
            values |= _recomputed(self.gas, point.effect, changes)
        return factor * values[point][term]


def _recomputed(gas: Gas, effect: str, changes: Sequence[Recomputation]) -> ThesisValues:
    molecule, omitted = gas.molecule, frozenset[str]()
    for change in changes:
        for name in ("static_polarizability", "quadrupole"):
            if tensor := getattr(change, name):
                in_si: dict[str, Any] = {name: tuple(TENSOR_UNIT * x for x in tensor)}
                molecule = replace(molecule, **in_si)
        omitted = omitted.union(change.omitted_energies)
    points = [row.point for row in printed_values() if (row.gas, row.effect) == (gas.key, effect)]
    return calculation.as_computed(replace(gas, molecule=molecule), points, omitted)


def _misprint(gas: Gas, row: PrintedValue, known: Causes) -> tuple[str, float] | None:
    """Return the kind of misprint and the implied value, if that lies outside the tolerance."""
    for misprint in known.misprints:
        for case in misprint.cases:
            if case.where.selects(row) and not row.agrees_with(implied := _implied(gas, row, case)):
                return misprint.name, implied
    return None


def _implied(gas: Gas, row: PrintedValue, case: Arithmetic) -> float:
    if case.percent_error is not None:
        (measured,) = measured_at(gas, row.point)
        return measured.value * (1 + case.percent_error / 100)
    unit = scattering_unit(gas.molecule, row.point)
    beside = _printed_beside(row)
    beside["total"] /= unit
    value = sum(beside[term] for term in case.plus) - sum(beside[term] for term in case.minus)
    return value * (unit if row.term == "total" else 1)


def _printed_beside(row: PrintedValue) -> dict[str, float]:
    """Return the printed terms and sums of the same coefficient in the same table."""
    same_table = (other for other in printed_values() if other.table == row.table)
    return {other.term: float(other.printed) for other in same_table if other.point == row.point}
