# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0.0465373]
quadrupole: [[0.7547124, 0, 0], [0, 0.7547124, 0], [0, 0, -1.5094247]]
static_polarizability: [[11.8988847, 0, 0], [0, 11.8988847, 0], [0, 0, 15.2501769]]
optical_polarizability: [[12.1641361, 0, 0], [0, 12.1641361, 0], [0, 0, 15.5070578]]
atoms:
- element: C
  position: [0, 0, -1.2125919]
  charge: 0.1358653
  dipole: [0, 0, 0.2762855]
  quadrupole: [[0.4072273, 0, 0], [0, 0.4072273, 0], [0, 0, -0.8144546]]
  shells: [{electrons: 1.6670327, width: 0.0767594}, {electrons: 4.1971024, width: 0.5072342}]
  r2: 12.7814443
  r3: 31.051429
  r4: 90.9141665
  free_r3: 35.4032956
  static_response:
    charge: [0, 0, -3.0949923]
    dipole: [[8.4150072, 0, 0], [0, 8.4150072, 0], [0, 0, 5.4405278]]
    quadrupole: [[[0, 0, 2.3833267], [0, 0, 0], [-5.1001907, 0, 0]], [[0, 0, 0], [0, 0, 2.3833267], [0, -5.1001907,
          0]], [[-5.1001907, 0, 0], [0, -5.1001907, 0], [0, 0, -4.7666534]]]
  optical_response:
    charge: [0, 0, -3.1424342]
    dipole: [[8.6612887, 0, 0], [0, 8.6612887, 0], [0, 0, 5.5529779]]
    quadrupole: [[[0, 0, 2.4355313], [0, 0, 0], [-5.3828118, 0, 0]], [[0, 0, 0], [0, 0, 2.4355313], [0, -5.3828118,
          0]], [[-5.3828118, 0, 0], [0, -5.3828118, 0], [0, 0, -4.8710626]]]
  free_polarizability: 12.5445664
  free_c6: 50.4655987
- element: O
  position: [0, 0, 0.9103345]
  charge: -0.1358653
  dipole: [0, 0, 0.0586829]
  quadrupole: [[0.1094748, 0, 0], [0, 0.1094748, 0], [0, 0, -0.2189496]]
  shells: [{electrons: 1.5939269, width: 0.0555899}, {electrons: 6.5419387, width: 0.3784982}]
  r2: 11.1036724
  r3: 20.4203991
  r4: 45.3868837
  free_r3: 22.5781445
  static_response:
    charge: [0, 0, 3.0949923]
    dipole: [[3.4838774, 0, 0], [0, 3.4838774, 0], [0, 0, 3.2392087]]
    quadrupole: [[[0, 0, -0.1541176], [0, 0, 0], [0.552534, 0, 0]], [[0, 0, 0], [0, 0, -0.1541176], [0, 0.552534,
          0]], [[0.552534, 0, 0], [0, 0.552534, 0], [0, 0, 0.3082352]]]
  optical_response:
    charge: [0, 0, 3.1424342]
    dipole: [[3.5028473, 0, 0], [0, 3.5028473, 0], [0, 0, 3.2829239]]
    quadrupole: [[[0, 0, -0.1479478], [0, 0, 0], [0.5218814, 0, 0]], [[0, 0, 0], [0, 0, -0.1479478], [0, 0.5218814,
          0]], [[0.5218814, 0, 0], [0, 0.5218814, 0], [0, 0, 0.2958956]]]
  free_polarizability: 5.1278949
  free_c6: 15.5390069
note: 'Point group C∞v. Geometry: optimized with PBE0/def2-TZVP.'
