# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[-0.2302771, 0, 0], [0, -0.2302771, 0], [0, 0, 0.4605543]]
static_polarizability: [[4.9153212, 0, 0], [0, 4.9153212, 0], [0, 0, 6.7803462]]
optical_polarizability: [[5.0054939, 0, 0], [0, 5.0054939, 0], [0, 0, 6.9312311]]
atoms:
- element: H
  position: [0, 0, -0.7048886]
  charge: 0
  dipole: [0, 0, -0.0920137]
  quadrupole: [[-0.0502791, 0, 0], [0, -0.0502791, 0], [0, 0, 0.1005583]]
  shells: [{electrons: 1.0, width: 0.4313432}]
  r2: 2.2471933
  r3: 4.9429498
  r4: 13.2298506
  free_r3: 8.2799173
  static_response:
    charge: [0, 0, -1.7552823]
    dipole: [[2.4576606, 0, 0], [0, 2.4576606, 0], [0, 0, 2.1528962]]
    quadrupole: [[[0, 0, -0.0392886], [0, 0, 0], [-0.0113077, 0, 0]], [[0, 0, 0], [0, 0, -0.0392886], [0, -0.0113077,
          0]], [[-0.0113077, 0, 0], [0, -0.0113077, 0], [0, 0, 0.0785772]]]
  optical_response:
    charge: [0, 0, -1.7907261]
    dipole: [[2.5027469, 0, 0], [0, 2.5027469, 0], [0, 0, 2.2033549]]
    quadrupole: [[[0, 0, -0.0368342], [0, 0, 0], [-0.0151286, 0, 0]], [[0, 0, 0], [0, 0, -0.0368342], [0, -0.0151286,
          0]], [[-0.0151286, 0, 0], [0, -0.0151286, 0], [0, 0, 0.0736684]]]
  free_polarizability: 5.0507119
  free_c6: 7.7333539
- element: H
  position: [0, 0, 0.7048886]
  charge: 0
  dipole: [0, 0, 0.0920137]
  quadrupole: [[-0.0502791, 0, 0], [0, -0.0502791, 0], [0, 0, 0.1005583]]
  shells: [{electrons: 1.0, width: 0.4313432}]
  r2: 2.2471933
  r3: 4.9429498
  r4: 13.2298506
  free_r3: 8.2799173
  static_response:
    charge: [0, 0, 1.7552823]
    dipole: [[2.4576606, 0, 0], [0, 2.4576606, 0], [0, 0, 2.1528962]]
    quadrupole: [[[0, 0, 0.0392886], [0, 0, 0], [0.0113077, 0, 0]], [[0, 0, 0], [0, 0, 0.0392886], [0, 0.0113077,
          0]], [[0.0113077, 0, 0], [0, 0.0113077, 0], [0, 0, -0.0785772]]]
  optical_response:
    charge: [0, 0, 1.7907261]
    dipole: [[2.5027469, 0, 0], [0, 2.5027469, 0], [0, 0, 2.2033549]]
    quadrupole: [[[0, 0, 0.0368342], [0, 0, 0], [0.0151286, 0, 0]], [[0, 0, 0], [0, 0, 0.0368342], [0, 0.0151286,
          0]], [[0.0151286, 0, 0], [0, 0.0151286, 0], [0, 0, -0.0736684]]]
  free_polarizability: 5.0507119
  free_c6: 7.7333539
note: 'Point group D∞h. Geometry: optimized with PBE0/def2-TZVP.'
