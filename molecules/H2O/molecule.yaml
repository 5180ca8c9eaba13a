format_version: 1
name: water
formula: H2O
molar_mass: 18.015  # g/mol
dipole: {value: 1.85, unit: debye, assumed_uncertainty: 0.3 %, source: CCCBDB}
quadrupole:
  value: [2.63, -2.5, -0.13]
  unit: buckingham
  source: Verhoeven & Dymanus 1970, second-hand
  note: e1 along H-H, e2 normal to the plane.
static_polarizability:
  value: [9.85257, 9.19123, 9.48816]
  unit: au
  assumed_uncertainty: 4 %
  source: GSCDB, set Pol130 (CCSD(T))
  note: >-
    Electronic part at the equilibrium geometry, without zero-point or vibrational terms; a few per cent below
    the measured value.
optical_polarizability:
  - wavelength_nm: 633.0
    value: [10.38323, 9.68627, 9.9992]
    unit: au
    assumed_uncertainty: 0.05 %
    source: mean Egan & Yang 2024
    note: >-
      The mean is A_R = 3.7466(18) cm3/mol at 303 K. An estimate of the anisotropy: the static tensor scaled
      to that mean.
dispersion:
  range_nm: [380, 1600]
  oscillators:
    - {wavelength_nm: 87.55, strength: 1}
    - {wavelength_nm: 6270, strength: 0.1566}
  source: Egan 2026; Daimon & Masumura 2007
  note: >-
    The bending band stands for all rotation and vibration. The two free constants give the vapour's measured
    ratio 0.97569(8) of 1542 to 633 nm, and the liquid's Lorentz-Lorenz ratio of 405 to 633 nm. The curve
    does not hold within the absorption bands near 940, 1130 and 1380 nm.
rotational_constants: {value: [27.877, 9.285, 14.512], unit: cm-1, source: CCCBDB}
heat_capacity:
  temperatures_K: [250, 275, 300, 325, 350, 375, 400, 425, 450, 475, 500, 550, 600, 650, 700, 750, 800, 850,
    900, 950, 1000]
  value: [4.0202, 4.0288, 4.0407, 4.0560, 4.0747, 4.0964, 4.1208, 4.1474, 4.1759, 4.2057, 4.2368, 4.3015,
    4.3689, 4.4384, 4.5097, 4.5827, 4.6572, 4.7328, 4.8093, 4.8863, 4.9634]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Wagner-JPCRD-2002
