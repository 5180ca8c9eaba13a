format_version: 1
name: heavy water
formula: D2O
molar_mass: 20.0272
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 7789-20-0. Point group C2v. Geometry: D2O.xyz (A usual equilibrium
  geometry, transcribed by a model).'
default_set: best
dipole:
  value: [0.0, 0.0, 1.85]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB, the value of H2O
  note: The direction is computed; so is a size of 1.866.
quadrupole:
  value: [2.003992, -1.746149, -0.257843]
  uncertainty: 0.16
  unit: au
static_polarizability:
  value: [10.52413, 9.51297, 9.94391]
  uncertainty: 0.39
  unit: au
  source: Egan & Yang 2024
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.25 au.
  anisotropy_uncertainty: 0.25
optical_polarizability:
- wavelength_nm: 633
  value: [10.41894, 9.51207, 9.8722]
  uncertainty: 0.0048
  unit: au
  source: Egan & Yang 2024
  note: The anisotropy is computed.
  anisotropy_uncertainty: 0.28
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 88.45, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [1.138864, 3.516652, 2.377788]
  unit: u Å2
  source: D2O.xyz (A usual equilibrium geometry, transcribed by a model)
heat_capacity:
  temperatures_K: [275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700, 750, 800]
  value: [4.09, 4.1233, 4.1606, 4.2009, 4.2433, 4.2874, 4.3326, 4.3789, 4.4261, 4.4741, 4.5724, 4.6734,
    4.7765, 4.8805, 4.9845, 5.0875]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Herrig-JPCRD-2019
vapour_pressure:
  critical_K: 643.847
  critical_Pa: 21661831
  wagner: [-7.94134, 1.89575, -2.46123, -2.65931]
  triple_K: 276.969
  fusion_J_mol: 0
  source: fitted to CoolProp 8.1
