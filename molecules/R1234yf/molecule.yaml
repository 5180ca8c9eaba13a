format_version: 1
name: 2,3,3,3-tetrafluoropropene
formula: CH2CFCF3
molar_mass: 114.0426
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 754-12-1. Point group Cs. Geometry: optimized with PBE0/def2-SVP.'
default_set: best
dipole:
  value: [2.107462, 0.0, 0.079515]
  uncertainty: 0.11
  unit: debye
quadrupole:
  value:
  - [4.000257, 0.0, 0.904877]
  - [0.0, -2.081111, 0.0]
  - [0.904877, 0.0, -1.919146]
  uncertainty: 0.33
  unit: au
static_polarizability:
  value: [59.81, 42.07986, 47.56617]
  uncertainty: 2.4
  unit: au
  note: Includes an estimated vibrational part of 8.67 au.
  anisotropy_uncertainty: 0.06
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [52.68289, 0.0, 0.00501]
  - [0.0, 33.9204, 0.0]
  - [0.00501, 0.0, 39.38185]
  uncertainty: 1.3
  unit: au
  anisotropy_uncertainty: 0.058
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 89.83, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [176.2604, 0.0, -33.2275]
  - [0.0, 251.0822, 0.0]
  - [-33.2275, 0.0, 162.5975]
  unit: u Å2
  source: optimized with PBE0/def2-SVP
heat_capacity:
  temperatures_K: [100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400]
  value: [5.3718, 6.5025, 7.5791, 8.533, 9.3817, 10.1595, 10.8918, 11.5921, 12.2644, 12.9084, 13.5218,
    14.1026, 14.6493]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-IJT-2022
vapour_pressure:
  critical_K: 367.85
  critical_Pa: 3384374
  wagner: [-7.40424, 1.70546, -2.20296, -3.2121]
  triple_K: 121.6
  fusion_J_mol: 5842
  source: fitted to CoolProp 8.1
