"""A gas with the parameters that a user names for it."""

import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from virialflow.api.arguments import GAS, GasLike, refuse, require_number
from virialflow.effects.system import DEFAULT_MAX_ORDER
from virialflow.errors import InputError, held_warnings, note, unknown, warn
from virialflow.files.bundled_facts import has_bundled_molecule
from virialflow.files.gases import bundled_gases, load_gas
from virialflow.fitting.options import EXTRA_SETS, FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.rows import select_rows, used_rows
from virialflow.fitting.values import assess
from virialflow.gas.components import (
    BEST,
    EXTENDED,
    Component,
    best_of,
    given_set,
    possible_sets,
    resolve_set,
    set_names,
)
from virialflow.gas_data import Gas
from virialflow.molecule.properties import HeatCapacity
from virialflow.potentials.base import Potential
from virialflow.potentials.hohls import HohlsPotential, ShapeFrame
from virialflow.potentials.plausibility import warn_if_implausible
from virialflow.sets import AnySet, ParameterSet, as_set

SAME_MISS = 0.02  # how far a saved fit's root-mean-square miss may have moved: in error bars, or relatively
SetLike = AnySet | str | Path | Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Species:
    """A gas, and the parameter set with which to compute it.

    Parameters
    ----------
    gas : str, Path or a loaded gas
        A bundled gas's formula or name, ``"air"``, a folder, a YAML file, or what `load_gas` returns.
    parameters : str, Path, ParameterSet, Potential or function, optional
        The name of a set (``"best"``, ``"reference"``, ``"extended"``, ``"pressure"``, ``"joint"`` or one
        in the molecule file), a set's YAML file, a set, a potential, or a vectorised function U/k in K of
        the distance in nm. By default B(T) and what follows from it come from ``"pressure"``, and the
        electromagnetic coefficients from ``"joint"``.
    fit : result of `fit`, str or Path, optional
        A fit, its ``fit.json`` or its folder, from which to take the fitted sets. Without it they are
        fitted when needed, and kept in the user's cache.
    exponent : float or "fitted", optional
        Replaces the exponent n of Hohls's potential.
    shape_frame : {"molecule", "laboratory"}, optional
        Replaces the frame of its second shape factor.
    heat_capacity : str or Path, optional
        A table of the ideal gas's Cp, or ``partition_function(...).heat_capacity()``, in place of the
        molecule's own.

    Examples
    --------
    >>> import virialflow as vf
    >>> argon = vf.Species("argon", vf.Parameters(r0_nm=0.3405, epsilon_K=119.8))
    >>> vf.compute(argon, 300, "pressure")["pressure"].value.round(1)
    array([-15.5])
    """

    gas: GasLike
    parameters: SetLike | None = None
    fit: GasFit | str | Path | None = field(default=None, kw_only=True)
    exponent: float | Literal["fitted"] | None = field(default=None, kw_only=True)
    shape_frame: ShapeFrame | None = field(default=None, kw_only=True)
    heat_capacity: str | Path | HeatCapacity | None = field(default=None, kw_only=True)
    _fits: dict[tuple[str, int, bool | None], GasFit] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.gas, GasLike):
            refuse("gas", self.gas, GAS)
        if not (isinstance(self.parameters, AnySet | str | Path | None) or callable(self.parameters)):
            wanted = "a set's name or file, HohlsPotential(r0_nm, epsilon_K), another potential or a function"
            refuse("parameters", self.parameters, wanted)
        if not isinstance(self.fit, GasFit | str | Path | None):
            refuse("fit", self.fit, "the result of fit, or the path of a fit.json")
        if not isinstance(self.heat_capacity, str | Path | HeatCapacity | None):
            refuse("heat_capacity", self.heat_capacity, "the path of a table")
        require_number(exponent=None if self.exponent == "fitted" else self.exponent)

    def __repr__(self) -> str:
        gas = self.gas.key if isinstance(self.gas, Gas) else str(self.gas)
        return f"Species({gas!r}{'' if self.parameters is None else f', {self.parameters!r:.200}'})"

    @cached_property
    def _loaded(self) -> Gas:
        """The gas. A fault in its measurements stops only a set that is fitted to them."""
        if isinstance(self.gas, Gas):
            return self.gas
        try:
            return load_gas(self.gas)
        except InputError as error:
            _refuse_several(str(self.gas))
            with held_warnings():
                gas = load_gas(self.gas, measurements=False)
            if self.parameters in (None, BEST, EXTENDED, "pressure", "joint"):
                raise
            note(str(error))
            return gas

    @cached_property
    def _gas(self) -> Gas:
        gas = self._loaded
        if self.heat_capacity is None:
            return gas
        from virialflow.files.heat_capacity import read_heat_capacity

        table = self.heat_capacity
        table = table if isinstance(table, HeatCapacity) else read_heat_capacity(Path(table))
        variations = (replace(v, molecule=replace(v.molecule, heat_capacity=table)) for v in gas.variations)
        return replace(gas, molecule=replace(gas.molecule, heat_capacity=table), variations=tuple(variations))

    @cached_property
    def _saved(self) -> GasFit | None:
        if self.fit is None or isinstance(self.fit, GasFit):
            return self.fit and _current(self._loaded, self.fit, "the fit")
        from virialflow.files import fits

        path = Path(self.fit) / fits.FIT if Path(self.fit).is_dir() else Path(self.fit)
        return _current(self._loaded, fits.read_fit(path), str(path))

    @cached_property
    def _names(self) -> list[str]:
        """The names of the sets that there are, or that can be fitted."""
        return set_names(self._gas, self._saved) if self._saved else possible_sets(self._gas)

    def _has_its_set(self) -> bool:
        """Whether the name in `parameters` is that of a set of this gas."""
        return self.parameters in (BEST, *self._names)

    @cached_property
    def _own(self) -> tuple[str, AnySet] | None:
        """The name and the set that were given as a file or an object."""
        given, gas = self.parameters, self._gas
        if given is None or (isinstance(given, str) and (self._has_its_set() or not _is_file(given))):
            return None
        if isinstance(given, str | Path):
            from virialflow.files.sets import read_set

            return Path(given).stem, read_set(Path(given), gas.molecule)
        if not isinstance(given, Potential | ParameterSet):
            from virialflow.potentials.function import potential_from

            given = potential_from(given)
        warn_if_implausible(as_set(given).potential, gas.molecule, gas.key)
        return "given", given

    def _default(self, electromagnetic: bool) -> str:
        """Return the set for a purpose when none is named: one of Hohls's two, or else the first there is."""
        usual = ["joint", "pressure"] if electromagnetic else ["pressure", "joint"]
        for name in (*usual, *self._names):
            if name in self._names:
                return name
        raise InputError(f"{self._gas.key} has no parameter set and no measurements; give its R₀ and ε/k")

    def _component(self, electromagnetic: bool, max_order: int | None, quantum: bool | None) -> Component:
        gas, saved = self._gas, self._saved
        options = FitOptions(max_order=DEFAULT_MAX_ORDER if max_order is None else max_order, quantum=quantum)
        if self._own:
            name, own = self._own
            gas = replace(gas, parameter_sets={name: own})
        else:
            name = str(self.parameters) if self.parameters is not None else self._default(electromagnetic)
            name = (best_of(self._names) or self._default(electromagnetic)) if name == BEST else name
        if name in gas.parameter_sets and not (saved and resolve_set(gas, name, saved).fitted):
            if saved and self.parameters not in (None, BEST):
                warn(f"{gas.key}: the fit does not hold the set {name!r}, which is used at its given values")
            return self._altered(given_set(gas, name, gas.parameter_sets[name], options))
        if name not in self._names:
            if name in ("pressure", "joint", EXTENDED):
                raise InputError(
                    f"{gas.key}: the fit has no set {name!r}; it needs measurements, or choose another"
                )
            raise InputError(f"{gas.key}: {unknown('set', name, [*self._names, BEST])}")
        return self._fitted(gas, name, options)

    def _altered(self, component: Component) -> Component:
        """Give Hohls's potential the exponent and the frame that were asked for."""
        key, whole, symmetry = component.gas.key, component.parameters, component.molecule.symmetry
        if self.exponent == "fitted":
            raise InputError("the exponent can be fitted only with the sets 'pressure' and 'joint'")
        if not isinstance(before := as_set(whole).potential, HohlsPotential):
            if self.exponent is not None or self.shape_frame:
                raise InputError(
                    f"{key}: only Hohls's potential takes an exponent or a shape frame in this way"
                )
            return component
        if any((before.d1, before.d2)[symmetry:]):
            warn(
                f"{key} has {symmetry.name.lower()} tensors, and takes "
                f"{'no second' if symmetry else 'no'} shape factor; it was used all the same"
            )
        exponent = before.repulsion_exponent if self.exponent is None else self.exponent
        after = replace(
            before, repulsion_exponent=exponent, shape_frame=self.shape_frame or before.shape_frame
        )
        if after != before and component.set_name != "given":
            warn(f"{key}: the set {component.set_name!r} was fitted with another exponent or shape frame")
            component = replace(component, set_name=f"{component.set_name} (altered)")
        return replace(
            component,
            parameters=replace(whole, potential=after) if isinstance(whole, ParameterSet) else after,
        )

    def _fitted(self, gas: Gas, name: str, asked: FitOptions) -> Component:
        if self.shape_frame not in (None, "molecule"):
            raise InputError(f"{gas.key}: the set {name!r} is fitted in the molecule frame, and in no other")
        result = self._saved or self._fresh_fit(name, asked)
        if self.exponent not in (None, result.options.repulsion_exponent):
            raise InputError(
                f"{gas.key}: the saved fit was made with the exponent {result.options.repulsion_exponent}"
            )
        gas = replace(gas, measurements=tuple(row.measurement for row in used_rows(result.rows)))
        one = resolve_set(gas, name, result)
        quantum = one.quantum if asked.quantum is None else asked.quantum
        if (one.max_order, one.quantum) != (asked.max_order, quantum):
            warn(f"{gas.key}: the saved fit was made with another max_order or quantum correction")
        return replace(one, max_order=asked.max_order, quantum=quantum)

    def _fresh_fit(self, name: str, asked: FitOptions) -> GasFit:
        from virialflow.api.cache import cached_fit

        if (key := (name, asked.max_order, asked.quantum)) not in self._fits:
            exponent = asked.repulsion_exponent if self.exponent is None else self.exponent
            options = replace(asked, repulsion_exponent=exponent, extra_sets=EXTRA_SETS)
            with held_warnings(note if self._gas.bundled_data else warn):
                self._fits[key] = cached_fit(self._gas, name, options)
        return self._fits[key]


def _refuse_several(text: str) -> None:
    """Refuse the names of several gases without their mole fractions, as in `N2+CO2`."""
    gases = re.split(r"\s*[,+-]\s*", text)
    if len(gases) > 1 and {*gases} <= {*bundled_gases()} and not os.path.lexists(text):
        example = ",".join(f"{gas}={1 / len(gases):.4g}" for gas in gases)
        raise InputError(
            f"{text}: write a mixture with its mole fractions, as {example}; a pair takes --with"
        )


def _is_file(name: str) -> bool:
    """Whether a word that names no set is meant as a file."""
    return Path(name).suffix[1:].isalpha() or len(Path(name).parts) > 1 or os.path.lexists(name)


def _current(gas: Gas, saved: GasFit, name: str) -> GasFit:
    """Check that the gas, as it is now, agrees with the fit's measurements as it did then.

    A bundled gas changes with the package, and not by its user's hand, so its earlier fits stay usable.
    """
    if saved.gas != gas.key:
        raise InputError(f"{name}: is a fit of {saved.gas}, not of {gas.key}")
    has_changed = False
    if fitted := saved.joint or saved.pressure:
        then = replace(gas, measurements=tuple(row.measurement for row in saved.rows))
        now = {one.effect: one.chi2_per_point**0.5 for one in assess(then, fitted.parameters, saved.options)}
        has_changed = not all(
            math.isclose(
                now.get(one.effect, math.nan), one.chi2_per_point**0.5, rel_tol=SAME_MISS, abs_tol=SAME_MISS
            )
            for one in fitted.agreements
        )
    if has_changed and not has_bundled_molecule(gas):
        raise InputError(f"{name}: the molecule {gas.key} has changed since this fit; fit it again")
    if has_changed:
        warn(f"{name}: was fitted with other properties than the bundled {gas.key} has now; fit it again")
    elif saved.rows != select_rows(gas, saved.options):
        warn(f"{name}: was fitted to other measurements than {gas.key} has now")
    return saved
