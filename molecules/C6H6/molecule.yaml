format_version: 1
name: benzene
formula: C6H6
molar_mass: 78.114
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 71-43-2. Point group D6h. Geometry: C6H6.xyz (CCCBDB, experimental:
  1966Herzberg).'
default_set: best
quadrupole:
  value: [3.050054, 3.050054, -6.100108]
  uncertainty: 0.49
  unit: au
static_polarizability:
  value: [80.87751, 80.87751, 45.11736]
  uncertainty: 3.4
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 1.75 au.
  anisotropy_uncertainty: 0.049
optical_polarizability:
- wavelength_nm: 632.8
  value: [82.23356, 82.23356, 44.34923]
  uncertainty: 2.1
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.048
dispersion:
  range_nm: [411, 1100.0]
  oscillators:
  - {wavelength_nm: 117.39, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [88.9339, 88.9339, 177.8678]
  unit: u Å2
  source: 'C6H6.xyz (CCCBDB, experimental: 1966Herzberg)'
heat_capacity:
  temperatures_K: [275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700]
  value: [8.9207, 9.8791, 10.8477, 11.8054, 12.7367, 13.6314, 14.4837, 15.291, 16.0532, 16.7716, 18.0859,
    19.2557, 20.303, 21.2468]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Thol-HTHP-2012
vapour_pressure:
  critical_K: 562.02
  critical_Pa: 4906289
  wagner: [-7.11558, 1.79829, -2.10868, -3.48388]
  triple_K: 278.674
  fusion_J_mol: 9870
  source: fitted to CoolProp 8.1
