format_version: 1
name: propene
formula: C3H6
molar_mass: 42.081
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 115-07-1. Point group Cs. Geometry: propene.xyz (CCCBDB, CCSD(T)=FULL/daug-cc-pVTZ).'
default_set: best
dipole:
  value: [0.0338099, 0.0, 0.3584088]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 0.430.
quadrupole:
  value:
  - [1.113126, 0.0, -0.22388]
  - [0.0, -2.073765, 0.0]
  - [-0.22388, 0.0, 0.96064]
  uncertainty: 0.17
  unit: au
static_polarizability:
  value: [38.20773, 33.32028, 52.88475]
  uncertainty: 2.0
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 1.05 au.
  anisotropy_uncertainty: 0.054
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [37.8924, 0.0, -0.09795]
  - [0.0, 33.02307, 0.0]
  - [-0.09795, 0.0, 53.75911]
  uncertainty: 1.2
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.052
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 104.72, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [51.43682, 0.0, -10.32078]
  - [0.0, 61.77293, 0.0]
  - [-10.32078, 0.0, 13.44715]
  unit: u Å2
  source: propene.xyz (CCCBDB, CCSD(T)=FULL/daug-cc-pVTZ)
heat_capacity:
  temperatures_K: [80, 90, 100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450,
    475, 500, 550]
  value: [4.4601, 4.5874, 4.7102, 5.0092, 5.3233, 5.668, 6.0434, 6.4461, 6.8724, 7.3185, 7.78, 8.2514,
    8.7273, 9.2023, 9.6721, 10.1332, 10.5829, 11.0196, 11.4423, 12.2444]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-PROPYLENE-2013
vapour_pressure:
  critical_K: 364.211
  critical_Pa: 4554993
  wagner: [-6.72604, 1.53609, -1.54482, -2.30717]
  triple_K: 87.953
  fusion_J_mol: 3003
  source: fitted to CoolProp 8.1
