format_version: 1
name: hexafluoroethane
formula: C2F6
molar_mass: 138.0124
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 76-16-4. Point group D3d. Geometry: R116.xyz (CCCBDB, experimental:
  JANAF).'
default_set: best
quadrupole:
  value: [-0.1086058, -0.1086058, 0.2172115]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [43.64945, 43.64945, 43.85811]
  uncertainty: 2.4
  unit: au
  source: Thakkar & Wu 2015
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 12.22 au.
  anisotropy_uncertainty: 1.0
optical_polarizability:
- wavelength_nm: 632.8
  value: [31.71533, 31.71533, 31.95781]
  uncertainty: 0.95
  unit: au
  source: Thakkar & Wu 2015
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 1.0
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 61.07, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [272.6972, 272.6972, 176.4854]
  unit: u Å2
  source: 'R116.xyz (CCCBDB, experimental: JANAF)'
heat_capacity:
  temperatures_K: [150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425]
  value: [8.2005, 9.0829, 9.9188, 10.7106, 11.4623, 12.1747, 12.847, 13.4776, 14.0654, 14.6103, 15.1131,
    15.5754]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2006
vapour_pressure:
  critical_K: 293.03
  critical_Pa: 3047660
  wagner: [-7.34135, 1.84728, -2.43463, -2.6485]
  triple_K: 173.1
  fusion_J_mol: 2690
  source: fitted to CoolProp 8.1
