format_version: 1
name: hydrogen cyanide
formula: HCN
molar_mass: 27.026
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 74-90-8. Point group C∞v. Geometry: HCN.xyz (CCCBDB, experimental:
  1966Herzberg).'
default_set: best
dipole:
  value: [0.0, 0.0, 2.98]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 3.039.
quadrupole:
  value: [-0.901744, -0.901744, 1.803487]
  uncertainty: 0.15
  unit: au
static_polarizability:
  value: [15.01635, 15.01635, 23.8323]
  uncertainty: 0.88
  unit: au
  source: Landolt-Boernstein 1951
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.45 au.
  anisotropy_uncertainty: 0.052
optical_polarizability:
- wavelength_nm: 632.8
  value: [14.82432, 14.82432, 23.88321]
  uncertainty: 0.54
  unit: au
  source: Landolt-Boernstein 1951
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.051
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 87.86, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [11.40063, 11.40063, 0.0]
  unit: u Å2
  source: 'HCN.xyz (CCCBDB, experimental: 1966Herzberg)'
heat_capacity:
  temperatures_K: [300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700, 750, 800, 850, 900,
    950, 1000]
  value: [4.3215, 4.4326, 4.5354, 4.6304, 4.7184, 4.8005, 4.8775, 4.9502, 5.0192, 5.1485, 5.2688, 5.3822,
    5.49, 5.5928, 5.6911, 5.7849, 5.8745, 5.96, 6.0413]
  unit: R
  source: the TRC correlation in chemicals 1.5.2
vapour_pressure:
  critical_K: 457.0
  critical_Pa: 5400000
  wagner: [-8.13215, 2.15267, -3.51398, -3.5684]
  triple_K: 259.86
  fusion_J_mol: 8410
  source: corresponding states of Ambrose & Walton 1989
