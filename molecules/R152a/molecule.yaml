format_version: 1
name: 1,1-difluoroethane
formula: CH3CHF2
molar_mass: 66.0508
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 75-37-6. Point group Cs. Geometry: R152a.xyz (CCCBDB, experimental:
  1980Bea/Jon:105).'
default_set: best
dipole:
  value: [1.1708, 0.0, 1.944769]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 2.208.
quadrupole:
  value:
  - [1.598224, 0.0, -0.462836]
  - [0.0, -2.569155, 0.0]
  - [-0.462836, 0.0, 0.970932]
  uncertainty: 0.21
  unit: au
static_polarizability:
  value: [32.03902, 33.82429, 35.01456]
  uncertainty: 1.6
  unit: au
  note: Includes an estimated vibrational part of 4.56 au.
  anisotropy_uncertainty: 0.25
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [27.92411, 0.0, -0.01941]
  - [0.0, 29.67425, 0.0]
  - [-0.01941, 0.0, 30.92974]
  uncertainty: 0.94
  unit: au
  anisotropy_uncertainty: 0.26
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 77.2, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [99.00047, 0.0, -4.29147]
  - [0.0, 55.55195, 0.0]
  - [-4.29147, 0.0, 55.20699]
  unit: u Å2
  source: 'R152a.xyz (CCCBDB, experimental: 1980Bea/Jon:105)'
heat_capacity:
  temperatures_K: [150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500]
  value: [5.4717, 5.8943, 6.3299, 6.7758, 7.2295, 7.6884, 8.1497, 8.611, 9.0696, 9.5228, 9.9682, 10.403,
    10.8246, 11.2304, 11.6179]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Outcalt-JPCRD-1996-R152A
vapour_pressure:
  critical_K: 386.411
  critical_Pa: 4516750
  wagner: [-7.43546, 1.76237, -2.1808, -2.7593]
  triple_K: 154.56
  fusion_J_mol: 3573
  source: fitted to CoolProp 8.1
