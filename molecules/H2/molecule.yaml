format_version: 1
name: hydrogen
formula: H2
molar_mass: 2.016  # g/mol
quadrupole:
  value: 0.484
  unit: au
  source: Kolos & Wolniewicz 1964, as quoted by Kligler et al. 1980
  note: Theory.
static_polarizability:
  value: [4.7533, 4.7533, 6.7905]
  unit: au
  assumed_uncertainty: 0.2 %
  source: mean May et al. 2009; anisotropy Shelton & Rugar 1993
  note: Normal hydrogen at 273 K; the anisotropy is theory for J = 1.
optical_polarizability:
  - wavelength_nm: 632.8
    value: [4.8385, 4.8385, 6.9399]
    unit: au
    assumed_uncertainty: 0.2 %
    source: mean Hohm 1994b; anisotropy Shelton & Rugar 1993
    note: The anisotropy is theory for J = 1.
dispersion:
  range_nm: [200, 1690]
  assumed_uncertainty: 3 %
  oscillators:  # strengths are 10^6 (n - 1) at long wavelengths
    - {wavelength_nm: 74.3911, strength: 82.4328}
    - {wavelength_nm: 104.257, strength: 53.3011}
  source: Peck & Huang 1977
second_hyperpolarizability:
  g3333: 686
  uncertainty: {g3333: 4}
  unit: au
  source: Shelton & Rice 1994
  note: >-
    The static limit of second-harmonic measurements. The mean, taken as isotropic. Electronic part. dc Kerr
    at 632.8 nm: 751 ± 22 (Tammer et al. 1992).
rotational_constants:
  value: 59.3392
  unit: cm-1
  source: Stoicheff 1957
  note: Rotation is far from classical at room temperature.
heat_capacity:
  temperatures_K: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 170, 180, 190, 200,
    225, 250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700, 750, 800, 850, 900, 950,
    1000]
  value: [2.5000, 2.5000, 2.5000, 2.5005, 2.5044, 2.5179, 2.5462, 2.5905, 2.6481, 2.7147, 2.7856, 2.8571,
    2.9265, 2.9921, 3.0530, 3.1086, 3.1590, 3.2042, 3.2447, 3.2808, 3.3537, 3.4064, 3.4437, 3.4695, 3.4869,
    3.4983, 3.5056, 3.5102, 3.5132, 3.5153, 3.5170, 3.5185, 3.5223, 3.5274, 3.5344, 3.5431, 3.5538, 3.5664,
    3.5808, 3.5971, 3.6152, 3.6348]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Leachman-JPCRD-2009
  note: Normal hydrogen.
fit_bounds: {d1: [0, 0.15]}  # a rod, but nearly round, as its quantum B(T) assumes
