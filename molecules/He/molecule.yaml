format_version: 1
name: helium
formula: He
molar_mass: 4.002602  # g/mol
nuclear_spin: 0  # of ⁴He; isotopes/He3.yaml is ³He
static_polarizability:
  value: 0.5172544
  uncertainty: 1.0e-06
  unit: cm3/mol
  source: Gaiser & Fellmuth 2018
optical_polarizability:
  - wavelength_nm: 632.8
    value: 1.39181197
    unit: au
    assumed_uncertainty: 0.001 %
    source: Puchalski et al. 2016
    note: Theory; 632.99 nm in vacuum.
dispersion:
  range_nm: [200, 2000]
  assumed_uncertainty: 2 %
  oscillators:  # strengths are 10^6 (n - 1) at long wavelengths
    - {wavelength_nm: 48.5654, strength: 34.6736}
  source: Mansfield & Peck 1969
  note: Measured from 480 nm.
second_hyperpolarizability:
  g3333: 43.104
  unit: au
  source: Shelton 1990
  note: >-
    Theory. Bishop & Pipin's value, the reference of the others. dc Kerr at 632.8 nm: 44.3 ± 0.8 (Tammer et
    al. 1992).
heat_capacity: {value: 2.5, unit: R, source: exact for a monatomic gas}
