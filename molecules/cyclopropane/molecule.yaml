format_version: 1
name: cyclopropane
formula: C3H6
molar_mass: 42.081
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 75-19-4. Point group D3h. Geometry: cyclopropane.xyz (CCCBDB, experimental:
  1998Kuc).'
default_set: best
quadrupole:
  value: [-0.890513, -0.890513, 1.781026]
  uncertainty: 0.14
  unit: au
static_polarizability:
  value: [40.69365, 40.69365, 35.76139]
  uncertainty: 1.9
  unit: au
  source: Gray & Gubbins 1984
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.99 au.
  anisotropy_uncertainty: 0.2
optical_polarizability:
- wavelength_nm: 632.8
  value: [40.55757, 40.55757, 35.34873]
  uncertainty: 1.2
  unit: au
  source: Gray & Gubbins 1984
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.19
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 88.61, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [24.92726, 24.92726, 39.8202]
  unit: u Å2
  source: 'cyclopropane.xyz (CCCBDB, experimental: 1998Kuc)'
heat_capacity:
  temperatures_K: [250, 275, 300, 325, 350, 375, 400, 425, 450]
  value: [5.608, 6.1711, 6.7674, 7.3825, 8.0038, 8.6205, 9.224, 9.8073, 10.3657]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Polt-CT-1992
vapour_pressure:
  critical_K: 398.692
  critical_Pa: 5605283
  wagner: [-6.55447, 1.22032, -0.80586, -5.74591]
  triple_K: 273.0
  fusion_J_mol: 5440
  source: fitted to CoolProp 8.1
