format_version: 1
name: ammonia
formula: NH3
molar_mass: 17.031
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 7664-41-7. Point group C3v. Geometry: NH3.xyz (CCCBDB, experimental:
  1966Herzberg).'
default_set: best
dipole:
  value: [0.0, 0.0, 1.47]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 1.534.
quadrupole:
  value: [1.098382, 1.098382, -2.196765]
  uncertainty: 0.18
  unit: au
static_polarizability:
  value: [14.03014, 14.03014, 15.61653]
  uncertainty: 0.71
  unit: au
  source: Olney et al. 1997
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.37 au.
  anisotropy_uncertainty: 0.23
optical_polarizability:
- wavelength_nm: 632.8
  value: [13.89288, 13.89288, 15.9177]
  uncertainty: 0.44
  unit: au
  source: Olney et al. 1997
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.19
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 101.91, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [1.691792, 1.691792, 2.659133]
  unit: u Å2
  source: 'NH3.xyz (CCCBDB, experimental: 1966Herzberg)'
heat_capacity:
  temperatures_K: [175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650,
    700]
  value: [4.0162, 4.0402, 4.0793, 4.1337, 4.2018, 4.2806, 4.3673, 4.4592, 4.5542, 4.6507, 4.7479, 4.845,
    4.9418, 5.038, 5.2288, 5.4172, 5.6033, 5.7866]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Gao-JPCRD-2023
vapour_pressure:
  critical_K: 405.56
  critical_Pa: 11363391
  wagner: [-7.27264, 1.55291, -1.86172, -2.30572]
  triple_K: 195.495
  fusion_J_mol: 5660
  source: fitted to CoolProp 8.1
