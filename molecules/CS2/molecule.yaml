format_version: 1
name: carbon disulfide
formula: CS2
molar_mass: 76.131
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 75-15-0. Point group D∞h. Geometry: CS2.xyz (CCCBDB, experimental:
  1966Herzberg).'
default_set: best
quadrupole:
  value: [-1.119598, -1.119598, 2.239196]
  uncertainty: 0.18
  unit: au
static_polarizability:
  value: [40.6023, 40.6023, 100.5205]
  uncertainty: 3.0
  unit: au
  source: Landolt-Boernstein 1951
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 1.54 au.
  anisotropy_uncertainty: 0.026
optical_polarizability:
- wavelength_nm: 632.8
  value: [39.9544, 39.9544, 105.3319]
  uncertainty: 1.9
  unit: au
  source: Landolt-Boernstein 1951
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.025
dispersion:
  range_nm: [464, 1100.0]
  oscillators:
  - {wavelength_nm: 132.49, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [154.8444, 154.8444, 0.0]
  unit: u Å2
  source: 'CS2.xyz (CCCBDB, experimental: 1966Herzberg)'
heat_capacity:
  temperatures_K: [300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700, 750, 800, 850, 900,
    950, 1000]
  value: [5.4836, 5.6167, 5.7374, 5.8474, 5.9482, 6.041, 6.1267, 6.2062, 6.28, 6.4128, 6.5284, 6.6296,
    6.7181, 6.7958, 6.8638, 6.9233, 6.9753, 7.0206, 7.0601]
  unit: R
  source: the TRC correlation in chemicals 1.5.2
vapour_pressure:
  critical_K: 552.0
  critical_Pa: 7903350
  wagner: [-6.5636, 1.45891, -1.28281, -1.88402]
  triple_K: 161.274
  fusion_J_mol: 4390
  source: corresponding states of Ambrose & Walton 1989
