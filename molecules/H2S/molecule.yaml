format_version: 1
name: hydrogen sulfide
formula: H2S
molar_mass: 34.076
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 7783-06-4. Point group C2v. Geometry: H2S.xyz (CCCBDB, experimental:
  1975Coo/DeL:237).'
default_set: best
dipole:
  value: [0.0, 0.0, 0.97]
  uncertainty: 0.02
  unit: debye
  source: CCCBDB
  note: The direction is computed; so is a size of 1.039.
quadrupole:
  value: [2.051838, -2.821305, 0.769467]
  uncertainty: 0.23
  unit: au
static_polarizability:
  value: [24.92131, 25.63137, 24.85832]
  uncertainty: 1.2
  unit: au
  source: Olney et al. 1997
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 0.64 au.
  anisotropy_uncertainty: 0.82
optical_polarizability:
- wavelength_nm: 632.8
  value: [24.85349, 25.98856, 24.82473]
  uncertainty: 0.76
  unit: au
  source: Olney et al. 1997
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.56
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 107.08, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value: [1.629563, 3.493707, 1.864144]
  unit: u Å2
  source: 'H2S.xyz (CCCBDB, experimental: 1975Coo/DeL:237)'
heat_capacity:
  temperatures_K: [175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650,
    700, 750]
  value: [4.007, 4.0144, 4.0275, 4.0469, 4.0729, 4.1049, 4.1418, 4.1829, 4.2272, 4.2739, 4.3225, 4.3727,
    4.424, 4.4763, 4.5831, 4.6921, 4.8021, 4.9122, 5.0212]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2006
vapour_pressure:
  critical_K: 373.101
  critical_Pa: 8998872
  wagner: [-6.50116, 1.51187, -1.35462, -1.99896]
  triple_K: 187.7
  fusion_J_mol: 2380
  source: fitted to CoolProp 8.1
