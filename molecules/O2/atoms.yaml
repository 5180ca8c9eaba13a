# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0.1660655, 0, 0], [0, 0.1660655, 0], [0, 0, -0.3321311]]
static_polarizability: [[7.9437502, 0, 0], [0, 7.9437502, 0], [0, 0, 15.0920556]]
optical_polarizability: [[8.0217028, 0, 0], [0, 8.0217028, 0], [0, 0, 15.459982]]
atoms:
- element: O
  position: [0, 0, -1.1270539]
  charge: 0
  dipole: [0, 0, 0.0903669]
  quadrupole: [[-0.0188157, 0, 0], [0, -0.0188157, 0], [0, 0, 0.0376314]]
  shells: [{electrons: 1.6192589, width: 0.0561505}, {electrons: 6.3807417, width: 0.3827079}]
  r2: 11.1705081
  r3: 21.1791902
  r4: 49.1645177
  free_r3: 22.5781445
  static_response:
    charge: [0, 0, -3.7007513]
    dipole: [[3.971875, 0, 0], [0, 3.971875, 0], [0, 0, 3.3750818]]
    quadrupole: [[[0, 0, -0.4534448], [0, 0, 0], [-1.1362227, 0, 0]], [[0, 0, 0], [0, 0, -0.4534448], [0, -1.1362227,
          0]], [[-1.1362227, 0, 0], [0, -1.1362227, 0], [0, 0, 0.9068897]]]
  optical_response:
    charge: [0, 0, -3.8072925]
    dipole: [[4.0108513, 0, 0], [0, 4.0108513, 0], [0, 0, 3.4389674]]
    quadrupole: [[[0, 0, -0.5270069], [0, 0, 0], [-1.1668529, 0, 0]], [[0, 0, 0], [0, 0, -0.5270069], [0, -1.1668529,
          0]], [[-1.1668529, 0, 0], [0, -1.1668529, 0], [0, 0, 1.0540138]]]
  free_polarizability: 5.1278949
  free_c6: 15.5390069
- element: O
  position: [0, 0, 1.1270539]
  charge: 0
  dipole: [0, 0, -0.0903669]
  quadrupole: [[-0.0188157, 0, 0], [0, -0.0188157, 0], [0, 0, 0.0376314]]
  shells: [{electrons: 1.6192589, width: 0.0561505}, {electrons: 6.3807417, width: 0.3827079}]
  r2: 11.1705081
  r3: 21.1791902
  r4: 49.1645177
  free_r3: 22.5781445
  static_response:
    charge: [0, 0, 3.7007513]
    dipole: [[3.971875, 0, 0], [0, 3.971875, 0], [0, 0, 3.3750818]]
    quadrupole: [[[0, 0, 0.4534448], [0, 0, 0], [1.1362227, 0, 0]], [[0, 0, 0], [0, 0, 0.4534448], [0, 1.1362227,
          0]], [[1.1362227, 0, 0], [0, 1.1362227, 0], [0, 0, -0.9068897]]]
  optical_response:
    charge: [0, 0, 3.8072925]
    dipole: [[4.0108513, 0, 0], [0, 4.0108513, 0], [0, 0, 3.4389674]]
    quadrupole: [[[0, 0, 0.5270069], [0, 0, 0], [1.1668529, 0, 0]], [[0, 0, 0], [0, 0, 0.5270069], [0, 1.1668529,
          0]], [[1.1668529, 0, 0], [0, 1.1668529, 0], [0, 0, -1.0540138]]]
  free_polarizability: 5.1278949
  free_c6: 15.5390069
note: 'Point group D∞h. Geometry: optimized with PBE0/def2-TZVP.'
