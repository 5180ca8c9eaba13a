format_version: 1
name: difluoromethane
formula: CH2F2
molar_mass: 52.0238
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 75-10-5. Point group C2v. Geometry: R32.xyz (CCCBDB, experimental:
  1978hir:145).'
default_set: best
dipole:
  value: [0.0, 0.0, 1.97]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 1.915.
quadrupole:
  value: [-2.820994, 1.326723, 1.494272]
  uncertainty: 0.23
  unit: au
static_polarizability:
  value: [24.13525, 21.7205, 22.8874]
  uncertainty: 1.1
  unit: au
  source: Gussoni et al. 1998
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 4.28 au.
  anisotropy_uncertainty: 0.2
optical_polarizability:
- wavelength_nm: 632.8
  value: [20.08344, 17.68473, 18.85067]
  uncertainty: 0.57
  unit: au
  source: Gussoni et al. 1998
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.2
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 71.8, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [10.11785, 54.13338, 47.30253]
  unit: u Å2
  source: 'R32.xyz (CCCBDB, experimental: 1978hir:145)'
heat_capacity:
  temperatures_K: [125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425]
  value: [4.0853, 4.1718, 4.2827, 4.416, 4.5727, 4.7538, 4.958, 5.1818, 5.4206, 5.6689, 5.9222, 6.1761,
    6.4275]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state TillnerRoth-JPCRD-1997
vapour_pressure:
  critical_K: 351.255
  critical_Pa: 5782645
  wagner: [-7.49217, 1.83029, -2.13528, -2.42648]
  triple_K: 136.34
  fusion_J_mol: 4506
  source: fitted to CoolProp 8.1
