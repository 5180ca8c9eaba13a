format_version: 1
name: deuterium
formula: D2
molar_mass: 4.0282
source: PBE0/aug-cc-pVTZ
note: 'Made by `virialflow build`. CAS 7782-39-0. Point group D∞h. Geometry: optimized with PBE0/def2-TZVP.'
default_set: best
quadrupole:
  value: [-0.2302771, -0.2302771, 0.4605543]
  uncertainty: 0.081
  unit: au
static_polarizability:
  value: [4.6941, 4.6941, 6.6597]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
  note: Theory, averaged over the state v = 0, J = 0. Rotation at 300 K adds about 0.2 %.
optical_polarizability:
- wavelength_nm: 632.8
  value: [4.7763, 4.7763, 6.8018]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
- wavelength_nm: 1064
  value: [4.7229, 4.7229, 6.7093]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
- wavelength_nm: 532
  value: [4.8114, 4.8114, 6.8627]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
- wavelength_nm: 514.5
  value: [4.8198, 4.8198, 6.8772]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
- wavelength_nm: 488
  value: [4.8343, 4.8343, 6.9025]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
- wavelength_nm: 354.7
  value: [4.9678, 4.9678, 7.1361]
  unit: au
  source: Raj et al. 2018
  assumed_uncertainty: 0.3 %
dispersion:
  range_nm: [300, 1690]
moments_of_inertia:
  value: [0.560473, 0.560473, 0.0]
  unit: u Å2
  source: optimized with PBE0/def2-TZVP
heat_capacity:
  temperatures_K: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 125, 150, 175, 200, 225, 250, 275, 300, 325,
    350, 375, 400, 425, 450, 475, 500, 550, 600]
  value: [2.5, 2.5013, 2.5462, 2.7195, 2.9961, 3.2685, 3.4649, 3.5741, 3.617, 3.6205, 3.5746, 3.5366,
    3.5196, 3.5133, 3.5111, 3.5103, 3.5102, 3.5106, 3.5115, 3.5129, 3.5148, 3.5172, 3.5202, 3.5237, 3.528,
    3.533, 3.546, 3.5631]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state Richardson-JPCRD-2013
vapour_pressure:
  critical_K: 38.34
  critical_Pa: 1679550
  wagner: [-5.55045, 1.68753, -0.08581, 0.02031]
  triple_K: 18.724
  fusion_J_mol: 0
  source: fitted to CoolProp 8.1
fit_bounds:
  d1: [0, 0.15]
