format_version: 1
name: n-butane
formula: C4H10
molar_mass: 58.124
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 106-97-8. Point group C2h. Geometry: optimized with PBE0/def2-SVP.'
default_set: best
caveat: the molecule is flexible, but is taken as rigid in its lowest conformer
quadrupole:
  value:
  - [-0.7306595, -0.3703658, 0.0]
  - [-0.3703658, 0.0069307, 0.0]
  - [0.0, 0.0, 0.7237288]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [63.39448, 52.76043, 49.86986]
  uncertainty: 2.8
  unit: au
  note: Includes an estimated vibrational part of 1.40 au.
  anisotropy_uncertainty: 0.1
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [63.29208, 0.01984, 0.0]
  - [0.01984, 52.38743, 0.0]
  - [0.0, 0.0, 49.38805]
  uncertainty: 1.8
  unit: au
  anisotropy_uncertainty: 0.1
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 88.79, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [22.0428, 7.8583, 0.0]
  - [7.8583, 138.8249, 0.0]
  - [0.0, 0.0, 148.2742]
  unit: u Å2
  source: optimized with PBE0/def2-SVP
heat_capacity:
  temperatures_K: [125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550]
  value: [7.4706, 8.0963, 8.6437, 9.1942, 9.7904, 10.445, 11.1529, 11.9008, 12.6732, 13.4558, 14.2365,
    15.0063, 15.7588, 16.4897, 17.1968, 17.8788, 19.1677]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Buecker-JPCRD-2006B
vapour_pressure:
  critical_K: 425.125
  critical_Pa: 3796000
  wagner: [-7.10376, 1.85092, -2.08346, -2.21503]
  triple_K: 134.895
  fusion_J_mol: 4660
  source: fitted to CoolProp 8.1
