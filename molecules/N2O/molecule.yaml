format_version: 1
name: nitrous oxide
formula: N2O
molar_mass: 44.013  # g/mol
dipole:
  value: 0.167
  unit: debye
  source: Shulman, Dailey & Townes, as quoted by Kirouac & Bose 1973
  note: PBE0 gives only 0.03 debye, a small difference of large terms. The measured value is kept.
quadrupole:
  value: -11.03
  uncertainty: 1.3
  unit: 1e-40 C m2
  source: paper titled Measurement of the electric quadrupole moment of N2O
  note: >-
    From field-gradient birefringence, about the effective quadrupole centre, not the centre of mass. Only the
    abstract was seen. PBE0 gives -12.3 to -12.7 about the centre of mass, so the stated 0.41 is widened
    to 1.3.
static_polarizability:
  value: [13.6685, 13.6685, 34.013]
  unit: au
  source: mean Kirouac & Bose 1973
  note: 'An estimate of the anisotropy: the optical tensor scaled to the static mean.'
optical_polarizability:
  - wavelength_nm: 632.8
    value: [13.4091, 13.4091, 33.3675]
    unit: au
    assumed_uncertainty: 0.05 %
    source: >-
      mean Egan et al. 2019; anisotropy from the depolarization ratio of Alms et al. 1975, as fitted by Sneep
      & Ubachs 2005
dispersion:
  range_nm: [450, 800]
  assumed_uncertainty: 50 %
  oscillators:
    - {wavelength_nm: 90, strength: 1}
  note: 'An estimate: one oscillator typical of the other molecules.'
rotational_constants: {value: 0.41901, unit: cm-1, source: CCCBDB}
heat_capacity:
  temperatures_K: [175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 525]
  value: [3.8669, 4.0335, 4.2005, 4.3605, 4.5107, 4.6509, 4.7817, 4.9045, 5.0201, 5.1296, 5.2336, 5.3324,
    5.4265, 5.5162, 5.6016]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Lemmon-JCED-2006
fit_bounds: {d1: [0, 0.45]}  # rod-like
