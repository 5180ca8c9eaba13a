format_version: 1
name: ethyne
formula: C2H2
molar_mass: 26.038  # g/mol
quadrupole:
  value: 4.71
  uncertainty: 0.14
  unit: au
  source: experiment, as quoted in the abstract of doi:10.1002/qua.10586
  note: That paper calculates 4.795.
static_polarizability:
  value: [18.61191, 18.61191, 30.37425]
  unit: au
  assumed_uncertainty: 10 %
  source: GSCDB, set Pol130 (CCSD(T))
  note: >-
    Electronic part at the equilibrium geometry, without zero-point or vibrational terms; a few per cent below
    the measured value. The large vibrational part of the bending mode is missing too.
optical_polarizability:
  - wavelength_nm: 632.8
    value: [18.55824, 18.55824, 30.28667]
    unit: au
    assumed_uncertainty: 4 %
    source: mean Loria 1909
    note: >-
      An estimate of the anisotropy: the static tensor scaled to the optical mean (ideal-gas density). This
      1909 mean lies below the calculated static one, so it is probably a few per cent low.
dispersion:
  range_nm: [450, 800]
  assumed_uncertainty: 30 %
  oscillators:  # strengths are 10^6 (n - 1) at long wavelengths
    - {wavelength_nm: 115.965, strength: 543.203}
  source: Loria 1909
  note: One oscillator, fitted to the formula for 546 to 671 nm.
rotational_constants: {value: 1.1766, unit: cm-1, source: CCCBDB}
heat_capacity:
  temperatures_K: [175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600]
  value: [4.0141, 4.2787, 4.5545, 4.8245, 5.0792, 5.3141, 5.5284, 5.7228, 5.8991, 6.0594, 6.2058, 6.3402,
    6.4645, 6.5802, 6.7906, 6.9796]
  unit: R
  source: CCCBDB
  note: >-
    Computed for a rigid rotor with harmonic vibrations at the fundamentals 3374, 1974, 3289, 612 (twice) and
    730 (twice) cm-1.
fit_bounds: {d1: [0, 0.45]}  # rod-like
