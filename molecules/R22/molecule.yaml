format_version: 1
name: chlorodifluoromethane
formula: CHClF2
molar_mass: 86.4658
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 75-45-6. Point group Cs. Geometry: R22.xyz (CCCBDB, CCSD(T)/6-31G*).'
default_set: best
dipole:
  value: [1.391181, 0.0, 0.156893]
  uncertainty: 0.02
  unit: debye
  source: Poling et al. 2001
  note: The direction is computed; so is a size of 1.481.
quadrupole:
  value:
  - [1.858127, 0.0, 1.871829]
  - [0.0, -1.928253, 0.0]
  - [1.871829, 0.0, 0.070126]
  uncertainty: 0.25
  unit: au
static_polarizability:
  value: [30.65642, 32.24149, 40.71897]
  uncertainty: 1.6
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 4.58 au.
  anisotropy_uncertainty: 0.077
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [26.46855, 0.0, 0.02295]
  - [0.0, 28.04013, 0.0]
  - [0.02295, 0.0, 36.85164]
  uncertainty: 0.91
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.076
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 80.55, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [144.7563, 0.0, 13.049]
  - [0.0, 105.8376, 0.0]
  - [13.049, 0.0, 51.9999]
  unit: u Å2
  source: R22.xyz (CCCBDB, CCSD(T)/6-31G*)
heat_capacity:
  temperatures_K: [100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500,
    550]
  value: [4.2596, 4.5316, 4.8463, 5.1742, 5.5031, 5.8292, 6.1513, 6.4683, 6.7786, 7.0803, 7.3717, 7.6511,
    7.9176, 8.1704, 8.4093, 8.6345, 8.8462, 9.232]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Kamei-IJT-1995
vapour_pressure:
  critical_K: 369.295
  critical_Pa: 4990000
  wagner: [-7.09342, 1.62226, -2.01488, -2.63969]
  triple_K: 115.73
  fusion_J_mol: 4120
  source: fitted to CoolProp 8.1
