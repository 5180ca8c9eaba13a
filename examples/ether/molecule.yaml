format_version: 1
name: dimethyl ether
formula: C2H6O
molar_mass: 46.069
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 115-10-6. Point group C2v. Geometry: optimized with PBE0/def2-SVP.'
default_set: best
dipole:
  value: [0.0, 0.0, 1.171832]
  uncertainty: 0.062
  unit: debye
quadrupole:
  value: [2.380563, -0.676454, -1.704108]
  uncertainty: 0.19
  unit: au
static_polarizability:
  value: [39.92536, 32.5317, 32.85204]
  uncertainty: 1.8
  unit: au
  note: Includes an estimated vibrational part of 0.89 au.
  anisotropy_uncertainty: 0.12
optical_polarizability:
- wavelength_nm: 632.8
  value: [39.80078, 32.38172, 32.60227]
  uncertainty: 1.1
  unit: au
  anisotropy_uncertainty: 0.12
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 90.52, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [12.64151, 56.16005, 49.98078]
  unit: u Å2
  source: optimized with PBE0/def2-SVP
heat_capacity:
  temperatures_K: [125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500]
  value: [5.4683, 5.8441, 6.186, 6.5156, 6.8488, 7.1959, 7.5617, 7.9465, 8.3471, 8.7591, 9.1773, 9.597,
    10.0143, 10.4262, 10.8303, 11.2253]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Wu-JPCRD-2011
vapour_pressure:
  critical_K: 400.378
  critical_Pa: 5336665
  wagner: [-7.09518, 1.91235, -2.18965, -2.30804]
  triple_K: 131.66
  fusion_J_mol: 4940
  source: fitted to CoolProp 8.1
