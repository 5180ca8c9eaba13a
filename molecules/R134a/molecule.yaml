format_version: 1
name: 1,1,1,2-tetrafluoroethane
formula: CH2FCF3
molar_mass: 102.0316
source: PBE0/aug-cc-pVDZ
note: 'Made by `virialflow build`. CAS 811-97-2. Point group Cs. Geometry: R134a.xyz (CCCBDB, CCSD(T)/cc-pVDZ).'
default_set: best
dipole:
  value: [-2.023508, 0.0, 0.375206]
  uncertainty: 0.02
  unit: debye
  source: pychemqt
  note: The direction is computed; so is a size of 2.056.
quadrupole:
  value:
  - [3.309678, 0.0, 0.042865]
  - [0.0, 0.796802, 0.0]
  - [0.042865, 0.0, -4.10648]
  uncertainty: 0.33
  unit: au
static_polarizability:
  value: [39.06798, 38.06823, 40.15839]
  uncertainty: 2.0
  unit: au
  source: Thakkar & Wu 2015
  note: The source gives the electronic mean; the anisotropy is computed. Includes an estimated vibrational
    part of 8.40 au.
  anisotropy_uncertainty: 0.38
optical_polarizability:
- wavelength_nm: 632.8
  value:
  - [31.06158, 0.0, 0.00775]
  - [0.0, 30.02577, 0.0]
  - [0.00775, 0.0, 32.11337]
  uncertainty: 0.93
  unit: au
  source: Thakkar & Wu 2015
  note: The computed tensor, scaled as the static one.
  anisotropy_uncertainty: 0.39
dispersion:
  range_nm: [400, 1100.0]
  oscillators:
  - {wavelength_nm: 68.77, strength: 1}
  assumed_uncertainty: 0.27
  note: One oscillator, through the computed static and optical means.
moments_of_inertia:
  value:
  - [170.7632, 0.0, -28.9952]
  - [0.0, 184.4238, 0.0]
  - [-28.9952, 0.0, 106.6103]
  unit: u Å2
  source: R134a.xyz (CCCBDB, CCSD(T)/cc-pVDZ)
heat_capacity:
  temperatures_K: [150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 425, 450]
  value: [6.5845, 7.2727, 7.9242, 8.5452, 9.1405, 9.7137, 10.2676, 10.8045, 11.3261, 11.834, 12.3295,
    12.8136, 13.2874]
  unit: R
  source: CoolProp 8.1, ideal-gas part of the equation of state TillnerRoth-JPCRD-1994
vapour_pressure:
  critical_K: 374.212
  critical_Pa: 4059276
  wagner: [-7.64581, 1.78647, -2.6411, -3.35015]
  triple_K: 169.85
  fusion_J_mol: 5842
  source: fitted to CoolProp 8.1
