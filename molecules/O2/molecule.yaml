format_version: 1
name: oxygen
formula: O2
molar_mass: 31.998  # g/mol
quadrupole:
  value: -0.39
  unit: buckingham
  source: as quoted by Millot et al. 1992
  note: Second-hand; an input of their line-broadening model.
static_polarizability:
  value: [8.2187, 8.2187, 15.3247]
  unit: au
  assumed_uncertainty: 0.05 %
  source: mean May et al. 2008; anisotropy GSCDB, set Pol130 (CCSD(T))
optical_polarizability:
  - wavelength_nm: 632.8
    value: [8.3287, 8.3287, 15.6675]
    unit: au
    assumed_uncertainty: 0.02 %
    source: mean Egan 2026; anisotropy Bridge & Buckingham 1966, as quoted by Reichert et al. 2015
dispersion:
  range_nm: [400, 1800]
  assumed_uncertainty: 3 %
  oscillators:  # strengths are 10^6 (n - 1) at long wavelengths
    - {wavelength_nm: 0, strength: 118.149}
    - {wavelength_nm: 115.163, strength: 128.766}
  source: Zhang et al. 2008
second_hyperpolarizability:
  g3333: 962
  uncertainty: {g3333: 6}
  unit: au
  source: Shelton & Rice 1994
  note: The static limit of second-harmonic measurements. The mean, taken as isotropic. Electronic part.
rotational_constants: {value: 43100.44712, unit: MHz, source: Yu et al. 2012}
heat_capacity:
  temperatures_K: [50, 75, 100, 125, 150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475,
    500, 550, 600, 650, 700, 750, 800, 850, 900, 950, 1000]
  value: [3.5035, 3.5022, 3.5017, 3.5015, 3.5014, 3.5018, 3.5032, 3.5063, 3.5121, 3.5213, 3.5343, 3.5511,
    3.5714, 3.5950, 3.6210, 3.6491, 3.6786, 3.7089, 3.7397, 3.8009, 3.8600, 3.9157, 3.9673, 4.0146, 4.0578,
    4.0971, 4.1328, 4.1652, 4.1948]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Schmidt-FPE-1985
fit_bounds: {d1: [0, 0.45]}  # rod-like
