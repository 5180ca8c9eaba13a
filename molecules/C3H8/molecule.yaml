format_version: 1
name: propane
formula: C3H8
molar_mass: 44.097
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 74-98-6. Point group C2v. Geometry: C3H8.xyz (CCCBDB, experimental:
  1976Hellwege(II/7)).'
default_set: best
dipole:
  value: [0.0, 0.0, 0.08]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 0.088.
quadrupole:
  value: [-0.5160678, 0.5281571, -0.0120893]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [45.2008, 37.73538, 40.06069]
  uncertainty: 2.0
  unit: au
  source: Olney et al. 1997
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 1.04 au.
  anisotropy_uncertainty: 0.14
optical_polarizability:
- wavelength_nm: 632.8
  value: [45.06393, 37.37251, 39.78114]
  uncertainty: 1.2
  unit: au
  source: Olney et al. 1997
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.14
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 87.52, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [17.13463, 67.58118, 59.78466]
  unit: u Å2
  source: 'C3H8.xyz (CCCBDB, experimental: 1976Hellwege(II/7))'
heat_capacity:
  temperatures_K: [80, 90, 100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450,
    475, 500, 550, 600, 650]
  value: [4.5484, 4.7568, 4.9644, 5.4455, 5.8766, 6.2965, 6.7374, 7.2152, 7.7327, 8.2851, 8.8638, 9.4593,
    10.0621, 10.6642, 11.259, 11.8418, 12.4093, 12.9594, 13.4911, 14.4983, 15.4334, 16.302]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2009
vapour_pressure:
  critical_K: 369.89
  critical_Pa: 4251165
  wagner: [-6.82981, 1.75514, -1.84548, -1.89637]
  triple_K: 85.525
  fusion_J_mol: 3500
  source: fitted to CoolProp 8.1
