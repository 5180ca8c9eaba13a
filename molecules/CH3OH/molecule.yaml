format_version: 1
name: methanol
formula: CH3OH
molar_mass: 32.042
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 67-56-1. Point group Cs. Geometry: CH3OH.xyz (CCCBDB, experimental:
  1955Ven/Gor:1200).'
default_set: best
dipole:
  value: [-1.57308, 0.0, 0.644529]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 1.668.
quadrupole:
  value:
  - [0.23476, 0.0, 2.493954]
  - [0.0, -0.982292, 0.0]
  - [2.493954, 0.0, 0.747532]
  uncertainty: 0.24
  unit: au
static_polarizability:
  value: [21.32637, 20.84397, 24.49914]
  uncertainty: 1.1
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.56 au.
  anisotropy_uncertainty: 0.15
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [21.12138, 0.0, -0.03602]
  - [0.0, 20.6841, 0.0]
  - [-0.03602, 0.0, 24.36168]
  uncertainty: 0.66
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.16
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 84.76, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [20.01393, 0.0, 2.87751]
  - [0.0, 21.27796, 0.0]
  - [2.87751, 0.0, 4.47503]
  unit: u Å2
  source: 'CH3OH.xyz (CCCBDB, experimental: 1955Ven/Gor:1200)'
heat_capacity:
  temperatures_K: [175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600]
  value: [4.7042, 4.7725, 4.8616, 4.9801, 5.1299, 5.3086, 5.5111, 5.7316, 5.9646, 6.205, 6.4489, 6.6932,
    6.9354, 7.174, 7.636, 8.0744]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state deReuck-BOOK-1993
vapour_pressure:
  critical_K: 513.38
  critical_Pa: 8215853
  wagner: [-8.74046, 1.50019, -2.867, -0.51952]
  triple_K: 175.61
  fusion_J_mol: 3215
  source: fitted to CoolProp 8.1
