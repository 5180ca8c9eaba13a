format_version: 1
name: isobutane
formula: C4H10
molar_mass: 58.124
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 75-28-5. Point group C3v. Geometry: optimized with PBE0/def2-SVP.'
default_set: best
dipole:
  value: [0.0, 0.0, 0.1419101]
  uncertainty: 0.053
  unit: debye
quadrupole:
  value: [-0.2268492, -0.2268492, 0.4536984]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [57.55997, 57.55997, 50.7656]
  uncertainty: 2.8
  unit: au
  note: Includes an estimated vibrational part of 1.40 au.
  anisotropy_uncertainty: 0.21
optical_polarizability:
- wavelength_nm: 632.8
  value: [57.32315, 57.32315, 50.34609]
  uncertainty: 1.8
  unit: au
  anisotropy_uncertainty: 0.2
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 89.64, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [64.8407, 64.8407, 111.896]
  unit: u Å2
  source: optimized with PBE0/def2-SVP
heat_capacity:
  temperatures_K: [100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500,
    550]
  value: [5.6864, 6.5091, 7.2516, 7.949, 8.6397, 9.351, 10.096, 10.8759, 11.6834, 12.5076, 13.3363, 14.1588,
    14.9664, 15.7526, 16.5133, 17.2463, 17.9506, 19.2739]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Buecker-JPCRD-2006B
vapour_pressure:
  critical_K: 407.81
  critical_Pa: 3629000
  wagner: [-6.99665, 1.85875, -2.19098, -2.00867]
  triple_K: 113.73
  fusion_J_mol: 4540
  source: fitted to CoolProp 8.1
