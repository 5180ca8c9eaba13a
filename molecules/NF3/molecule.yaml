format_version: 1
name: nitrogen trifluoride
formula: NF3
molar_mass: 71.0022
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 7783-54-2. Point group C3v. Geometry: NF3.xyz (CCCBDB, experimental:
  1998Kuc).'
default_set: best
dipole:
  value: [0.0, 0.0, 0.23]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 0.185.
quadrupole:
  value: [0.0173251, 0.0173251, -0.0346502]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [27.17519, 27.17519, 21.1085]
  uncertainty: 1.3
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 6.19 au.
  anisotropy_uncertainty: 0.081
optical_polarizability:
- wavelength_nm: 632.8
  value: [21.28549, 21.28549, 15.09171]
  uncertainty: 0.58
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.081
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 73.72, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [46.95834, 46.95834, 85.9368]
  unit: u Å2
  source: 'NF3.xyz (CCCBDB, experimental: 1998Kuc)'
heat_capacity:
  temperatures_K: [100.0, 200.0, 250.0, 298.15, 300.0, 350.0, 400.0, 450.0, 500.0, 600.0, 700.0, 800.0,
    900.0, 1000.0]
  value: [4.0937, 5.1449, 5.816, 6.4189, 6.4407, 6.984, 7.44, 7.817, 8.1266, 8.5911, 8.911, 9.1372, 9.3019,
    9.4245]
  unit: R
  source: the JANAF table in chemicals 1.5.2
vapour_pressure:
  critical_K: 234.0
  critical_Pa: 4460700
  wagner: [-6.62068, 1.47758, -1.35366, -1.95752]
  triple_K: 66.36
  fusion_J_mol: 8017
  source: corresponding states of Ambrose & Walton 1989
