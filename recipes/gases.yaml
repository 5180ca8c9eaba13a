# The recipe of each bundled gas, whose geometry is geometries/GAS.xyz. `python -m recipes.rebuild` follows it.
# The measured values were transcribed by a model, at second hand; molecules/sources.csv has the references.

# The whole folder is built, but for its measurements.csv. `build` holds the arguments of `virialflow.build`,
# and `keys` then replace those of the molecule file.
built:
  D2:
    build:
      name: deuterium
      optimize: true
    keys:
      formula: D2
      static_polarizability:
        {value: [4.6941, 4.6941, 6.6597], unit: au, source: Raj et al. 2018, assumed_uncertainty: 0.3 %,
        note: "Theory, averaged over the state v = 0, J = 0. Rotation at 300 K adds about 0.2 %."}
      optical_polarizability:
        - {wavelength_nm: 632.8, value: [4.7763, 4.7763, 6.8018], unit: au, source: Raj et al. 2018,
          assumed_uncertainty: 0.3 %}
        - {wavelength_nm: 1064, value: [4.7229, 4.7229, 6.7093], unit: au, source: Raj et al. 2018,
          assumed_uncertainty: 0.3 %}
        - {wavelength_nm: 532, value: [4.8114, 4.8114, 6.8627], unit: au, source: Raj et al. 2018,
          assumed_uncertainty: 0.3 %}
        - {wavelength_nm: 514.5, value: [4.8198, 4.8198, 6.8772], unit: au, source: Raj et al. 2018,
          assumed_uncertainty: 0.3 %}
        - {wavelength_nm: 488, value: [4.8343, 4.8343, 6.9025], unit: au, source: Raj et al. 2018,
          assumed_uncertainty: 0.3 %}
        - {wavelength_nm: 354.7, value: [4.9678, 4.9678, 7.1361], unit: au, source: Raj et al. 2018,
          assumed_uncertainty: 0.3 %}
      dispersion: {range_nm: [300, 1690]}
      fit_bounds: {d1: [0, 0.15]}  # as for H2: a rod, but nearly round
  D2O:
    build:
      name: heavy water
      dipole: {value: 1.85, source: "CCCBDB, the value of H2O"}
      optical_polarizability: {value: 9.9344, uncertainty: 0.0048, unit: au, source: Egan & Yang 2024}
      wavelength_nm: 633
    keys:
      formula: D2O
  NH3:
    build:
      name: ammonia
      dipole: {value: 1.47, source: CCCBDB}
      electronic_polarizability: {value: 14.19, unit: au, source: Olney et al. 1997}
    keys:
      formula: NH3
  H2S:
    build:
      name: hydrogen sulfide
      dipole: {value: 0.97, source: CCCBDB}
      electronic_polarizability: {value: 24.5, unit: au, source: Olney et al. 1997}
    keys:
      formula: H2S
  OCS:
    build:
      name: carbonyl sulfide
      dipole: {value: 0.71, source: CCCBDB}
      electronic_polarizability: {value: 34.35, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: OCS
  CS2:
    build:
      name: carbon disulfide
      electronic_polarizability: {value: 59.04, unit: au, source: Landolt-Boernstein 1951}
    keys:
      formula: CS2
  Cl2:
    build:
      name: chlorine
      electronic_polarizability: {value: 31.11, unit: au, source: Olney et al. 1997}
    keys:
      formula: Cl2
  HCN:
    build:
      name: hydrogen cyanide
      dipole: {value: 2.98, source: CCCBDB}
      electronic_polarizability: {value: 17.5, unit: au, source: Landolt-Boernstein 1951}
    keys:
      formula: HCN
  NF3:
    build:
      name: nitrogen trifluoride
      dipole: {value: 0.23, source: CCCBDB}
      electronic_polarizability: {value: 18.96, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: NF3
  C3H8:
    build:
      name: propane
      dipole: {value: 0.08, source: CCCBDB}
      electronic_polarizability: {value: 39.96, unit: au, source: Olney et al. 1997}
    keys:
      formula: C3H8
  propene:
    build:
      name: propene
      dipole: {value: 0.36, source: CCCBDB}
      electronic_polarizability: {value: 40.42, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: C3H6
  cyclopropane:
    build:
      name: cyclopropane
      electronic_polarizability: {value: 38.06, unit: au, source: Gray & Gubbins 1984}
    keys:
      formula: C3H6
  n-butane:
    build:
      name: n-butane
      optimize: true
    keys:
      formula: C4H10
      caveat: the molecule is flexible, but is taken as rigid in its lowest conformer
  isobutane:
    build:
      name: isobutane
      optimize: true
    keys:
      formula: C4H10
  C6H6:
    build:
      name: benzene
      electronic_polarizability: {value: 67.21, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: C6H6
  CH3OH:
    build:
      name: methanol
      dipole: {value: 1.7, source: CCCBDB}
      electronic_polarizability: {value: 21.66, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: CH3OH
  acetone:
    build:
      name: acetone
      dipole: {value: 2.88, source: CCCBDB}
      electronic_polarizability: {value: 42.31, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: CH3COCH3
  CHCl3:
    build:
      name: chloroform
      dipole: {value: 1.01, source: CCCBDB}
      electronic_polarizability: {value: 54.86, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: CHCl3
  R22:
    build:
      name: chlorodifluoromethane
      dipole: {value: 1.4, source: Poling et al. 2001}
      electronic_polarizability: {value: 29.96, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: CHClF2
  R32:
    build:
      name: difluoromethane
      dipole: {value: 1.97, source: CCCBDB}
      electronic_polarizability: {value: 18.63, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: CH2F2
  R125:
    build:
      name: pentafluoroethane
      dipole: {value: 1.563, source: pychemqt}
      electronic_polarizability: {value: 31.2, unit: au, source: Thakkar & Wu 2015}
    keys:
      formula: CHF2CF3
  R134a:
    build:
      name: 1,1,1,2-tetrafluoroethane
      dipole: {value: 2.058, source: pychemqt}
      electronic_polarizability: {value: 30.7, unit: au, source: Thakkar & Wu 2015}
    keys:
      formula: CH2FCF3
  R143a:
    build:
      name: 1,1,1-trifluoroethane
      dipole: {value: 2.32, source: CCCBDB}
      electronic_polarizability: {value: 29.69, unit: au, source: Gussoni et al. 1998}
    keys:
      formula: CH3CF3
  R152a:
    build:
      name: 1,1-difluoroethane
      dipole: {value: 2.27, source: CCCBDB}
    keys:
      formula: CH3CHF2
  R1234yf:
    build:
      name: 2,3,3,3-tetrafluoropropene
      optimize: true
      # pychemqt lists a dipole of 2.48 D, with no source. It is 0.37 D above the computed one, and not used.
    keys:
      formula: CH2CFCF3
  R116:
    build:
      name: hexafluoroethane
      electronic_polarizability: {value: 31.5, unit: au, source: Thakkar & Wu 2015}
    keys:
      formula: C2F6

# These have molecule files from the literature, and only their atoms.yaml is built.
atoms_only:
  He: {build: {optimize: false}}
  Ne: {build: {optimize: false}}
  Ar: {build: {optimize: false}}
  Kr: {build: {optimize: false}}
  Xe: {build: {optimize: false}}
  H2: {build: {optimize: true}}
  N2: {build: {optimize: false}}
  O2: {build: {optimize: true}}
  CO: {build: {optimize: true}}
  HCl: {build: {optimize: true}}
  CO2: {build: {optimize: false}}
  N2O: {build: {optimize: true}}
  H2O: {build: {optimize: false}}
  SO2: {build: {optimize: false}}
  CH4: {build: {optimize: true}}
  CF4: {build: {optimize: true}}
  SF6: {build: {optimize: true}}
  CH3F: {build: {optimize: false}}
  CHF3: {build: {optimize: true}}
  CH3Cl: {build: {optimize: true}}
  C2H2: {build: {optimize: true}}
  C2H4: {build: {optimize: false}}
  C2H6: {build: {optimize: true}}
  CH3OCH3: {build: {optimize: true}}

# These are not bundled. `python -m recipes.accuracy` compares them too.
compared_only:
  "NO":
    build:
      dipole: {value: 0.15, source: CCCBDB}
      electronic_polarizability: {value: 11.46, unit: au, source: Olney et al. 1997}
  F2:
    build:
      electronic_polarizability: {value: 7.83, unit: au, source: Gussoni et al. 1998}
  HF:
    build:
      dipole: {value: 1.82, source: CCCBDB}
      electronic_polarizability: {value: 5.4, unit: au, source: Gussoni et al. 1998}
  HBr:
    build:
      dipole: {value: 0.83, source: CCCBDB}
      electronic_polarizability: {value: 24.4, unit: au, source: Olney et al. 1997}
  HI:
    build:
      dipole: {value: 0.45, source: CCCBDB}
      electronic_polarizability: {value: 36.8, unit: au, source: Olney et al. 1997}

# Mean static polarizabilities at equilibrium by CCSD(T), from the GSCDB (CC BY 4.0), for that comparison.
ab_initio_polarizability_au:
  NH3: 14.041
  H2S: 24.209
  OCS: 34.506
  Cl2: 30.381
  HCN: 16.684
  C3H8: 39.524
  C6H6: 66.908
  CH3OH: 20.949
  acetone: 40.924
  "NO": 11.627
  F2: 8.393
  HF: 5.525
