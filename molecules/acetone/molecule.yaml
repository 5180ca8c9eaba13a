format_version: 1
name: acetone
formula: CH3COCH3
molar_mass: 58.08
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 67-64-1. Point group C2v. Geometry: acetone.xyz (CCCBDB, CCSD/6-31G*).'
default_set: best
dipole:
  value: [0.0, 0.0, 2.88]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 3.119.
quadrupole:
  value: [2.095108, 1.393492, -3.4886]
  uncertainty: 0.28
  unit: au
static_polarizability:
  value: [47.23031, 34.97215, 48.02772]
  uncertainty: 2.1
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 1.10 au.
  anisotropy_uncertainty: 0.084
optical_polarizability:
- wavelength_nm: 632.8
  value: [47.27367, 34.41528, 48.0446]
  uncertainty: 1.3
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.082
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 93.02, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [50.1712, 103.4708, 59.5999]
  unit: u Å2
  source: acetone.xyz (CCCBDB, CCSD/6-31G*)
heat_capacity:
  temperatures_K: [175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550]
  value: [6.9825, 7.3052, 7.6642, 8.0712, 8.5229, 9.0091, 9.5175, 10.0367, 10.5577, 11.074, 11.581, 12.0757,
    12.5566, 13.0225, 13.9088]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2006
vapour_pressure:
  critical_K: 508.1
  critical_Pa: 4692417
  wagner: [-7.71475, 2.11374, -2.68057, -2.54016]
  triple_K: 178.5
  fusion_J_mol: 5770
  source: fitted to CoolProp 8.1
