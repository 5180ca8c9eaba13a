format_version: 1
name: chloroform
formula: CHCl3
molar_mass: 119.369
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 67-66-3. Point group C3v. Geometry: CHCl3.xyz (CCCBDB, experimental:
  1952Gho/Tra:605, 1956Wol:976).'
default_set: best
dipole:
  value: [0.0, 0.0, 1.01]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 1.155.
quadrupole:
  value: [-0.991528, -0.991528, 1.983055]
  uncertainty: 0.16
  unit: au
static_polarizability:
  value: [62.08727, 62.08727, 44.68454]
  uncertainty: 2.7
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 1.43 au.
  anisotropy_uncertainty: 0.082
optical_polarizability:
- wavelength_nm: 632.8
  value: [62.07503, 62.07503, 43.94501]
  uncertainty: 1.7
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.08
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 91.51, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [152.5954, 152.5954, 291.7156]
  unit: u Å2
  source: 'CHCl3.xyz (CCCBDB, experimental: 1952Gho/Tra:605, 1956Wol:976)'
heat_capacity:
  temperatures_K: [200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700,
    750, 800, 850, 900, 950, 1000]
  value: [6.5282, 6.8868, 7.2365, 7.5701, 7.8838, 8.1764, 8.4477, 8.6985, 8.9301, 9.1437, 9.3409, 9.5231,
    9.6915, 9.9924, 10.2524, 10.4787, 10.6771, 10.8523, 11.0079, 11.1471, 11.2723, 11.3854, 11.4882]
  unit: R
  source: the TRC correlation in chemicals 1.5.2
vapour_pressure:
  critical_K: 536.2
  critical_Pa: 5330000
  wagner: [-7.09365, 1.65228, -1.97218, -2.52937]
  triple_K: 209.71
  fusion_J_mol: 9500
  source: corresponding states of Ambrose & Walton 1989
