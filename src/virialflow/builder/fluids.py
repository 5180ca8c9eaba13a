"""B(T), the ideal gas's Cp and the vapour pressure of a fluid, from CoolProp or from corresponding states.

None of it is a measurement, and all of it is labelled with its origin.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version

import numpy as np
from chemicals import acentric, critical, heat_capacity, phase_change, triple, vapor_pressure, virial
from CoolProp import CoolProp
from rdkit import Chem
from scipy.constants import R, centi

from virialflow.arrays import Array
from virialflow.builder.accuracy import COLD, WARM, VirialErrors, accuracy
from virialflow.builder.names import Compound, coolprop_fluids
from virialflow.molecule.saturation import WAGNER_POWERS, Saturation

ROWS = 8
# The rows lie on one curve and share their error, but a fit takes them as independent and would average
# it away. With this factor, a fit of two parameters to all of them is as uncertain as the curve.
SHARED_ERROR = math.sqrt(ROWS / 2)
COLDEST, WARMEST, WARMEST_AT_LEAST_K = 0.55, 1.5, 500.0  # the range of the rows; the first two are T/Tc
QUANTUM_BELOW_K = 50.0  # fluids with a lower Tc do not obey corresponding states
CP_TEMPERATURES_K = (*range(10, 100, 10), *range(100, 500, 25), *range(500, 1001, 50))
GROUP_ESTIMATES = ("JOBACK", "WILSON_JASPERSON")  # methods of `chemicals` that only guess critical constants

COOLPROP = f"CoolProp {'.'.join(version('coolprop').split('.')[:2])}"
CHEMICALS = f"chemicals {version('chemicals')}"
MENG = "Meng et al. 2004"
AMBROSE_WALTON = "Ambrose & Walton 1989"
CITATIONS = {
    COOLPROP: "I. H. Bell, J. Wronski, S. Quoilin and V. Lemort, Ind. Eng. Chem. Res. 53, 2498 (2014)",
    CHEMICALS: "C. Bell, Y. R. Cortes-Pena and contributors, chemicals, github.com/CalebBell/chemicals",
    MENG: "L. Meng, Y.-Y. Duan and L. Li, Fluid Phase Equilib. 226, 109 (2004)",
    AMBROSE_WALTON: "D. Ambrose and J. Walton, Pure Appl. Chem. 61, 1395 (1989)",
}

_HYDROGEN_BONDED = Chem.MolFromSmarts("[#7,#8]~[#1]")
# What sets a fluid apart from the normal ones that corresponding states describe, with its SMARTS.
_ABNORMAL = {
    "[#8]~[#6]~[#8]~[#1]": "its vapour forms dimers",  # carboxylic acids
    "[#9]~[#1]": "its vapour forms dimers",
    "[#8D1]~[#7D2]~[#8D1]": "its vapour forms dimers",  # NO2
    "[#8D1]~[#7D1]": "its liquid forms dimers",  # NO, whose ω of 0.58 says nothing of its gas
    "[#8D1]~[#7](~[#8D1])~[#7]~[#8D1]": "its vapour dissociates",  # N2O4 and N2O3
    "[D0;!#2;!#10;!#18;!#36;!#54;!#86]": "it is the vapour of a metal, or of reactive atoms",
}


@dataclass(frozen=True)
class VirialCurve:
    """An estimate of B(T), in cm³/mol, with the range in which it serves."""

    value: Callable[[float], float]
    errors: VirialErrors
    critical_K: float
    critical_Pa: float
    range_K: tuple[float, float]
    source: str
    origin: str  # completes "Not a measurement: from …"

    def points(self) -> list[tuple[float, float, float]]:
        """Return the temperature, the value and the standard uncertainty of each row."""
        low = max(self.range_K[0], COLDEST * self.critical_K)
        high = min(self.range_K[1], max(WARMEST * self.critical_K, WARMEST_AT_LEAST_K))
        decimals = 0 if low > 20 else 1
        margin = 0.5 * 10**-decimals  # keeps the rounded ends inside the range
        temperatures = np.geomspace(low + margin, high - margin, ROWS).round(decimals).tolist()
        return [(T, self.value(T), SHARED_ERROR * self.error(T)) for T in temperatures]

    def error(self, temperature_K: float) -> float:
        """Return the standard uncertainty of the curve, which grows steadily as T falls below 0.7 Tc."""
        coldness = max(WARM - temperature_K / self.critical_K, 0) / (WARM - COLD)
        share = self.errors.warm + coldness * max(self.errors.cold - self.errors.warm, 0)
        return share * virial_scale(self.value(temperature_K), self.critical_K, self.critical_Pa)


@dataclass(frozen=True)
class Fluid:
    """What the tables know of a fluid. Any part may be missing."""

    virial: VirialCurve | None = None
    why_no_virial: str = ""
    cp_over_R: dict[float, float] = field(default_factory=dict)  # by the temperature in K
    cp_source: str = ""
    saturation: Saturation | None = None
    saturation_source: str = ""


def virial_scale(value: float, critical_K: float, critical_Pa: float) -> float:
    """Return |B|, but at least its size at Tc, RTc/3pc, so that an error does not vanish where B does."""
    return max(abs(value), R * critical_K / (3 * critical_Pa) / centi**3)


def fluid_of(compound: Compound, dipole_debye: float) -> Fluid:
    """Return what CoolProp has of a compound, or else what follows from its critical constants."""
    if name := coolprop_fluids().get(compound.cas):
        return from_coolprop(name, compound.cas)
    return from_corresponding_states(compound, dipole_debye)


def from_coolprop(name: str, cas: str) -> Fluid:
    """Return a fluid from its reference equation of state."""
    state = CoolProp.AbstractState("HEOS", name)

    def dilute(temperature_K: float) -> CoolProp.AbstractState:
        state.specify_phase(CoolProp.iphase_gas)
        state.update(CoolProp.DmolarT_INPUTS, 1e-6, temperature_K)
        return state

    low, high, critical_point = state.Tmin(), state.Tmax(), (state.T_critical(), state.p_critical())
    equation = f"the equation of state {CoolProp.get_BibTeXKey(name, 'EOS').split(',')[0]}"
    return Fluid(
        virial=VirialCurve(
            lambda T: float(dilute(T).Bvirial()) / centi**3,
            accuracy().equation_of_state,
            *critical_point,
            (low, high),
            COOLPROP,
            equation,
        ),
        cp_over_R={T: dilute(T).cp0molar() / state.gas_constant() for T in _cp_temperatures(low, high)},
        cp_source=f"{COOLPROP}, ideal-gas part of {equation}",
        saturation=_wagner(lambda T: CoolProp.PropsSI("P", "T", T, "Q", 1, name), *critical_point, low, cas),
        saturation_source=f"fitted to {COOLPROP}",
    )


def from_corresponding_states(compound: Compound, dipole_debye: float) -> Fluid:
    """Return a fluid from its critical point and acentric factor, with Meng's polar term in B(T)."""
    cas, graph = compound.cas, compound.graph
    cp_over_R, cp_source = _tabulated_cp(cas)
    critical_K, critical_Pa = (
        _tabulated(cas, critical.Tc, critical.Tc_methods),
        _tabulated(cas, critical.Pc, critical.Pc_methods),
    )
    omega = _tabulated(cas, acentric.omega, acentric.omega_methods)
    if critical_K is None or critical_Pa is None or omega is None:
        return Fluid(None, "its critical constants are not in the tables", cp_over_R, cp_source)
    causes = ["it is a quantum fluid"] if critical_K < QUANTUM_BELOW_K else []
    causes += [
        why for smarts, why in _ABNORMAL.items() if graph.HasSubstructMatch(Chem.MolFromSmarts(smarts))
    ]
    if causes:
        return Fluid(None, f"{causes[0]}, for which corresponding states fail", cp_over_R, cp_source)

    elements = {atom.GetSymbol() for atom in graph.GetAtoms()}
    is_haloalkane = "C" in elements and elements <= {"C", "H", "F", "Cl", "Br", "I"}
    polar_term = virial.Meng_virial_a(critical_K, critical_Pa, dipole_debye, is_haloalkane)
    curve = VirialCurve(
        # The correlation takes a critical volume, but does not use it.
        lambda T: (
            float(virial.BVirial_Meng(T, critical_K, critical_Pa, 0.0, omega, polar_term)[0]) / centi**3
        ),
        accuracy().hydrogen_bonded if is_hydrogen_bonded(graph) else accuracy().corresponding_states,
        critical_K,
        critical_Pa,
        (0.0, math.inf),
        MENG,
        f"corresponding states, with Tc = {critical_K:g} K, pc = {critical_Pa / 1e6:.4g} MPa "
        f"and ω = {omega:.3f} of {CHEMICALS}",
    )
    triple_K = triple.Tt(cas)
    if not triple_K or triple_K > 0.9 * critical_K:
        return Fluid(curve, "", cp_over_R, cp_source)
    saturation = _wagner(
        lambda T: vapor_pressure.Ambrose_Walton(T, critical_K, critical_Pa, omega),
        *(critical_K, critical_Pa, triple_K, cas),
    )
    return Fluid(curve, "", cp_over_R, cp_source, saturation, f"corresponding states of {AMBROSE_WALTON}")


def is_hydrogen_bonded(graph: Chem.Mol) -> bool:
    """Whether a molecule has a hydrogen on oxygen or nitrogen."""
    return bool(graph.HasSubstructMatch(_HYDROGEN_BONDED))


def _tabulated(cas: str, value: Callable[..., float], methods: Callable[[str], list[str]]) -> float | None:
    """Return a constant from the best table of `chemicals` that has it."""
    tables = [method for method in methods(cas) if method not in GROUP_ESTIMATES] if cas else []
    return value(cas, method=tables[0]) if tables else None


def _cp_temperatures(low: float, high: float) -> list[float]:
    """Return the steps of the table within a range, from the nearest step below it."""
    first = max((T for T in CP_TEMPERATURES_K if low >= T), default=0)
    return [T for T in CP_TEMPERATURES_K if first <= T <= high]


def _tabulated_cp(cas: str) -> tuple[dict[float, float], str]:
    if cas in heat_capacity.TRC_gas_data.index:
        row = heat_capacity.TRC_gas_data.loc[cas]
        coefficients = [row[f"a{index}"] for index in range(8)]
        temperatures = [T for T in CP_TEMPERATURES_K if row["Tmin"] <= T <= row["Tmax"]]
        table = {T: heat_capacity.TRCCp(T, *coefficients) / R for T in temperatures}
        return table, f"the TRC correlation in {CHEMICALS}"
    points = zip(*heat_capacity.Cp_dict_JANAF_gas.get(cas, ((), ())), strict=True)
    table = {T: cp / R for T, cp in points if 0 < T <= CP_TEMPERATURES_K[-1]}
    return table, f"the JANAF table in {CHEMICALS}"


def _wagner(
    pressure_Pa: Callable[[float], float], critical_K: float, critical_Pa: float, triple_K: float, cas: str
) -> Saturation:
    """Return Wagner's equation, fitted to a vapour pressure. Its logarithm is linear in the coefficients."""
    reduced: Array = np.linspace(1.001 * triple_K / critical_K, 0.995, 40)
    logarithms = np.log([pressure_Pa(T) / critical_Pa for T in reduced * critical_K])
    terms = (1 - reduced[:, None]) ** WAGNER_POWERS / reduced[:, None]
    coefficients = np.linalg.lstsq(terms, logarithms)[0]
    return Saturation(
        round(critical_K, 3),
        round(critical_Pa),
        tuple(coefficients.round(5).tolist()),
        round(triple_K, 3),
        round(phase_change.Hfus(cas) or 0),
    )
