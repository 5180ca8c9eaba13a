format_version: 1
name: carbonyl sulfide
formula: OCS
molar_mass: 60.07
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 463-58-1. Point group C∞v. Geometry: OCS.xyz (CCCBDB, experimental:
  1966Herzberg).'
default_set: best
dipole:
  value: [0.0, 0.0, 0.71]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 0.771.
quadrupole:
  value: [0.3989041, 0.3989041, -0.7978082]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [26.75545, 26.75545, 52.2184]
  uncertainty: 1.7
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.89 au.
  anisotropy_uncertainty: 0.035
optical_polarizability:
- wavelength_nm: 632.8
  value: [26.43527, 26.43527, 53.12042]
  uncertainty: 1.1
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.034
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 105.41, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [83.07865, 83.07865, 0.0]
  unit: u Å2
  source: 'OCS.xyz (CCCBDB, experimental: 1966Herzberg)'
heat_capacity:
  temperatures_K: [125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550,
    600, 650]
  value: [3.6782, 3.852, 4.0545, 4.2644, 4.469, 4.6615, 4.839, 5.0011, 5.1483, 5.2821, 5.4038, 5.5151,
    5.6173, 5.7117, 5.7993, 5.8811, 6.0297, 6.1619, 6.2805]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2006
vapour_pressure:
  critical_K: 378.77
  critical_Pa: 6368800
  wagner: [-6.50166, 1.51814, -1.27901, -2.14727]
  triple_K: 134.3
  fusion_J_mol: 4730
  source: fitted to CoolProp 8.1
