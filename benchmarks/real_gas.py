"""The figures of docs/performance.md for a state: `python -m benchmarks.real_gas`.

Compares `state` with CoolProp's reference equations, with Ciddor's equation and with Egan and Yang's Table 4,
and shows what quantum effects do for neon.
"""

import warnings

import numpy as np
from CoolProp.CoolProp import PropsSI

import virialflow as vf
from virialflow.api.resolve import load, resolve
from virialflow.files.bundled_facts import saturation
from virialflow.files.writing import TableRow, table_text
from virialflow.gas.components import Component
from virialflow.gas.states import likely_saturation_Pa
from virialflow.isotherms.paper import printed

COOLPROP = {
    **{"Ne": "Neon", "Ar": "Argon", "Kr": "Krypton", "Xe": "Xenon", "CH4": "Methane", "N2": "Nitrogen"},
    **{"CO2": "CO2", "O2": "Oxygen", "CF4": "R14", "SF6": "SF6", "C2H6": "Ethane", "CHF3": "R23"},
}
TEMPERATURES_K = (300.0, 350.0, 400.0)
TOLERANCE = 1e-3


def component(gas: str, name: str) -> Component:
    """Return a gas with one of its sets."""
    return resolve(load(vf.Species(gas, name))).components[0]


def against_coolprop(gas: str, fluid: str) -> TableRow:
    """Return the largest deviations at 1 MPa in per cent, and how the rules of thumb fare."""
    row: dict[str, str] = {"gas": gas}
    for name in ("pressure", "best"):
        state = vf.state(vf.Species(gas, name), TEMPERATURES_K, 1e6, tolerance=TOLERANCE)
        for quantity, key in (("molar_density", "Dmolar"), ("speed_of_sound", "A")):
            ratios = state[quantity].value / PropsSI(key, "T", TEMPERATURES_K, "P", 1e6, fluid)
            row[f"{quantity}, {name}"] = f"{100 * np.abs(ratios - 1).max():.2g}"
        if name == "pressure":
            third = PropsSI("Cvirial", "T", 300, "Dmolar", 1e-3, fluid) * state["molar_density"].value[0] ** 2
            row["truncation / true"] = f"{state['compressibility_factor'].truncation[0] / abs(third):.2g}"
    one = component(gas, "pressure")
    curve = saturation(one.gas)
    temperatures = np.array([0.6, 0.75, 0.9]) * curve.critical_K
    onset = likely_saturation_Pa(one, temperatures) / curve.pressure_Pa(temperatures)
    return row | {"rule of thumb / vapour pressure": " ".join(f"{x:.2g}" for x in onset)}


def at_five_megapascals(gas: str, fluid: str) -> TableRow:
    """Return the deviation of the density at 320 K and 5 MPa in per cent, with and without C."""
    row, species = {"gas": gas}, vf.Species(gas, "best")
    for third in (False, True):
        density = vf.state(species, 320, 5e6, third=third, tolerance=TOLERANCE)["density"]
        deviation = 100 * (density.value[0] / PropsSI("Dmass", "T", 320, "P", 5e6, fluid) - 1)
        row[f"third={third}"] = f"{deviation:+.3f} ± {100 * density.uncertainty[0] / density.value[0]:.3f}"
    return row


def against_ciddor(wavelength_nm: float) -> TableRow:
    """Return n − 1 of dry air at 15 °C and 101325 Pa, and its deviation from Ciddor's (1996) in ppm."""
    sigma_squared = (1000 / wavelength_nm) ** 2
    standard = 1e-8 * (5792105 / (238.0185 - sigma_squared) + 167917 / (57.362 - sigma_squared))
    ciddor = standard * (1 + 0.534e-6 * (400 - 450))
    air = vf.Species("air", "best")
    own = vf.state(air, "15C", "1atm", wavelength_nm=wavelength_nm, tolerance=0.01)["refractivity"].value[0]
    return {"wavelength_nm": wavelength_nm, "n - 1": own, "ppm": round(1e6 * (own / ciddor - 1))}


def against_egan_yang(gas: vf.Species) -> TableRow:
    """Return the largest deviation of n − 1 in ppm, from 303 to 433 K, as more coefficients are measured."""
    paper, row = printed(str(gas.gas)), {"gas": gas.gas}
    for symbols in ((), ("A_R",), ("A_R", "B_R", "B")):
        deviations = []
        for temperature, b, _ in paper.table_5:
            optics = paper.optics(temperature)
            known = {"A_R": float(optics.a_cm3_mol), "B_R": float(optics.b_cm6_mol2), "B": b}
            measured = {symbol: known[symbol] for symbol in symbols}
            result = vf.state(
                gas, temperature, [1e5, 5e5], measured=measured, wavelength_nm=632.99, tolerance=TOLERANCE
            )
            deviations.append(result["refractivity"].value / paper.refractivity([1e5, 5e5], temperature) - 1)
        row[", ".join(symbols) or "model"] = "{:.1f}, {:.1f}".format(*1e6 * np.abs(deviations).max(axis=0))
    return row


def neon() -> list[TableRow]:
    """Return neon's fit to B(T) without and with the quantum correction, and the correction itself."""
    rows = []
    for quantum in (False, True):
        result = vf.fit(vf.load_gas("Ne"), vf.FitOptions(quantum=quantum)).sets["pressure"]
        row = {"quantum": quantum, "points": result.points, "chi2": result.chi2}
        row |= {one.name: f"{one.value:.5g} ± {one.standard_error:.2g}" for one in result.estimates}
        b = vf.compute(vf.Species("Ne", result.parameters), [50, 100, 300], "pressure", quantum=quantum)
        shares = b["pressure"].value - b["pressure"].terms["classical"]
        cells = zip((50, 100, 300), b["pressure"].value, shares, strict=True)
        rows.append(row | {f"B({t} K)": f"{value:.2f} (of it {share:.2f})" for t, value, share in cells})
    return rows


if __name__ == "__main__":
    warnings.simplefilter("ignore", vf.VirialflowWarning)
    print(table_text([against_coolprop(gas, fluid) for gas, fluid in COOLPROP.items()]))
    dense = {"Ar": "Argon", "N2": "Nitrogen", "CH4": "Methane", "air": "Air"}
    print(table_text([at_five_megapascals(gas, fluid) for gas, fluid in dense.items()]))
    print(table_text([against_ciddor(nm) for nm in (400, 633, 1550)]))
    print(table_text([against_egan_yang(vf.Species(gas, "best")) for gas in ("Ar", "N2")]))
    print(table_text(neon()))
