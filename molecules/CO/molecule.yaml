format_version: 1
name: carbon monoxide
formula: CO
molar_mass: 28.01  # g/mol
dipole: {value: 0.1098, unit: debye, source: 'Muenter, as quoted by Tsankova et al. 2018'}
quadrupole:
  value: -6.7
  uncertainty: 0.3
  unit: 1e-40 C m2
  source: computed with PBE0
  note: >-
    About the centre of mass; the uncertainty is an estimate. Field-gradient birefringence gives -8.77(31),
    but about the effective quadrupole centre, which lies elsewhere in a polar molecule.
static_polarizability:
  value: [11.861, 11.861, 15.871]
  unit: au
  assumed_uncertainty: 0.2 %
  source: mean Tsankova et al. 2018; anisotropy Christiansen et al. 1998
  note: Both include the vibrational part; the anisotropy is theory.
optical_polarizability:
  - wavelength_nm: 632.8
    value: [12.1433, 12.1433, 15.7333]
    unit: au
    assumed_uncertainty: 1 %
    source: Bridge & Buckingham 1966, as quoted by Christiansen et al. 1998
dispersion:
  range_nm: [250, 1100]
  oscillators:  # strengths are 10^6 (n - 1) at long wavelengths
    - {wavelength_nm: 97.3262, strength: 321.972}
  source: Smith et al. 1976
  note: One oscillator, fitted to the refractivities from 240 to 289 nm.
second_hyperpolarizability:
  g3333: 1590
  unit: au
  source: Shelton & Rice 1994
  note: >-
    Theory, CCSD(T). The mean, taken as isotropic. Measured at 694.3 nm by second-harmonic generation: 1730 ±
    50.
rotational_constants: {value: 1.92253, unit: cm-1, source: CCCBDB}
heat_capacity:
  temperatures_K: [50, 75, 100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475,
    500]
  value: [3.5001, 3.5001, 3.5002, 3.5003, 3.5004, 3.5005, 3.5007, 3.5010, 3.5015, 3.5027, 3.5048, 3.5081,
    3.5131, 3.5198, 3.5286, 3.5393, 3.5521, 3.5667, 3.5830]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2006
fit_bounds: {d1: [0, 0.45]}  # rod-like
