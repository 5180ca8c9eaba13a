format_version: 1
name: 1,1,1-trifluoroethane
formula: CH3CF3
molar_mass: 84.0412
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 420-46-2. Point group C3v. Geometry: R143a.xyz (CCCBDB, experimental:
  1979Bea/Jon:215).'
default_set: best
dipole:
  value: [0.0, 0.0, 2.32]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 2.373.
quadrupole:
  value: [-1.392159, -1.392159, 2.784318]
  uncertainty: 0.23
  unit: au
static_polarizability:
  value: [35.53243, 35.53243, 37.42096]
  uncertainty: 1.7
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 6.47 au.
  anisotropy_uncertainty: 0.41
optical_polarizability:
- wavelength_nm: 632.8
  value: [29.423, 29.423, 31.3738]
  uncertainty: 0.9
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.4
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 71.44, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [97.24987, 97.24987, 91.14063]
  unit: u Å2
  source: 'R143a.xyz (CCCBDB, experimental: 1979Bea/Jon:215)'
heat_capacity:
  temperatures_K: [150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600,
    650]
  value: [6.0031, 6.5988, 7.1956, 7.7808, 8.3494, 8.8993, 9.4297, 9.9398, 10.4289, 10.8963, 11.3419, 11.7654,
    12.1673, 12.5481, 12.9086, 13.5722, 14.1664, 14.6999]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state LemmonJacobsen-JPCRD-2000
vapour_pressure:
  critical_K: 345.857
  critical_Pa: 3761818
  wagner: [-7.37297, 1.75879, -2.10362, -2.8095]
  triple_K: 161.34
  fusion_J_mol: 6190
  source: fitted to CoolProp 8.1
