format_version: 1
name: chlorine
formula: Cl2
molar_mass: 70.9
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 7782-50-5. Point group D∞h. Geometry: Cl2.xyz (CCCBDB, experimental:
  1979HUB/HER).'
default_set: best
quadrupole:
  value: [-1.157411, -1.157411, 2.314822]
  uncertainty: 0.19
  unit: au
static_polarizability:
  value: [25.39499, 25.39499, 42.54003]
  uncertainty: 0.93
  unit: au
  source: Olney et al. 1997
  note: The source gives the electronic mean; the anisotropy is computed.
  anisotropy_uncertainty: 0.047
optical_polarizability:
- wavelength_nm: 632.8
  value: [25.86206, 25.86206, 43.57919]
  uncertainty: 0.95
  unit: au
  source: Olney et al. 1997
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.047
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 91.06, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [70.05175, 70.05175, 0.0]
  unit: u Å2
  source: 'Cl2.xyz (CCCBDB, experimental: 1979HUB/HER)'
heat_capacity:
  temperatures_K: [150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500]
  value: [3.6422, 3.7263, 3.8119, 3.8925, 3.9653, 4.0296, 4.0856, 4.1342, 4.1763, 4.2128, 4.2447, 4.2726,
    4.2972, 4.3189, 4.3383]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Thol-AICHE-2021
vapour_pressure:
  critical_K: 416.865
  critical_Pa: 7642374
  wagner: [-6.02081, 0.80533, -0.92427, -2.05988]
  triple_K: 172.171
  fusion_J_mol: 6400
  source: fitted to CoolProp 8.1
