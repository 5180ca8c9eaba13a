format_version: 1
name: pentafluoroethane
formula: CHF2CF3
molar_mass: 120.022
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 354-33-6. Point group Cs. Geometry: R125.xyz (CCCBDB, CCSD(T)=FULL/aug-cc-pVDZ).'
default_set: best
dipole:
  value: [-1.543381, 0.0, 0.24687]
  uncertainty: 0.02
  unit: debye
  source: pychemqt
  note: The direction is computed; so is a size of 1.611.
quadrupole:
  value:
  - [3.84184, 0.0, 0.456361]
  - [0.0, -1.752287, 0.0]
  - [0.456361, 0.0, -2.089554]
  uncertainty: 0.31
  unit: au
static_polarizability:
  value: [40.41256, 42.33419, 41.78685]
  uncertainty: 2.2
  unit: au
  source: Thakkar & Wu 2015
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 10.31 au.
  anisotropy_uncertainty: 0.42
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [30.45022, 0.0, 0.00453]
  - [0.0, 32.35416, 0.0]
  - [0.00453, 0.0, 31.81385]
  uncertainty: 0.95
  unit: au
  source: Thakkar & Wu 2015
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.43
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 65.64, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [246.4328, 0.0, -32.09]
  - [0.0, 211.7042, 0.0]
  - [-32.09, 0.0, 150.0199]
  unit: u Å2
  source: R125.xyz (CCCBDB, CCSD(T)=FULL/aug-cc-pVDZ)
heat_capacity:
  temperatures_K: [150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500]
  value: [7.532, 8.2441, 8.9274, 9.5815, 10.21, 10.8158, 11.3996, 11.9605, 12.4969, 13.0071, 13.4899,
    13.9447, 14.3715, 14.7708, 15.1434]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JPCRD-2005
vapour_pressure:
  critical_K: 339.177
  critical_Pa: 3618276
  wagner: [-7.50397, 1.71144, -2.55438, -3.27552]
  triple_K: 172.52
  fusion_J_mol: 5399
  source: fitted to CoolProp 8.1
