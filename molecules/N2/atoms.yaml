# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0.5320968, 0, 0], [0, 0.5320968, 0], [0, 0, -1.0641936]]
static_polarizability: [[10.2498519, 0, 0], [0, 10.2498519, 0], [0, 0, 15.1399282]]
optical_polarizability: [[10.3754727, 0, 0], [0, 10.3754727, 0], [0, 0, 15.3700563]]
atoms:
- element: N
  position: [0, 0, -1.0402942]
  charge: 0
  dipole: [0, 0, 0.0470939]
  quadrupole: [[0.2170569, 0, 0], [0, 0.2170569, 0], [0, 0, -0.4341137]]
  shells: [{electrons: 1.625046, width: 0.064428}, {electrons: 5.374954, width: 0.4325763}]
  r2: 11.9196366
  r3: 24.9720853
  r4: 63.2981116
  free_r3: 26.7758395
  static_response:
    charge: [0, 0, -3.4490365]
    dipole: [[5.1249259, 0, 0], [0, 5.1249259, 0], [0, 0, 3.9819511]]
    quadrupole: [[[0, 0, 0.461692], [0, 0, 0], [-1.6455814, 0, 0]], [[0, 0, 0], [0, 0, 0.461692], [0, -1.6455814,
          0]], [[-1.6455814, 0, 0], [0, -1.6455814, 0], [0, 0, -0.9233839]]]
  optical_response:
    charge: [0, 0, -3.5004876]
    dipole: [[5.1877364, 0, 0], [0, 5.1877364, 0], [0, 0, 4.0434909]]
    quadrupole: [[[0, 0, 0.4573619], [0, 0, 0], [-1.678556, 0, 0]], [[0, 0, 0], [0, 0, 0.4573619], [0, -1.678556,
          0]], [[-1.678556, 0, 0], [0, -1.678556, 0], [0, 0, -0.9147237]]]
  free_polarizability: 7.603951
  free_c6: 25.8299916
- element: N
  position: [0, 0, 1.0402942]
  charge: 0
  dipole: [0, 0, -0.0470939]
  quadrupole: [[0.2170569, 0, 0], [0, 0.2170569, 0], [0, 0, -0.4341137]]
  shells: [{electrons: 1.625046, width: 0.064428}, {electrons: 5.374954, width: 0.4325763}]
  r2: 11.9196366
  r3: 24.9720853
  r4: 63.2981116
  free_r3: 26.7758395
  static_response:
    charge: [0, 0, 3.4490365]
    dipole: [[5.1249259, 0, 0], [0, 5.1249259, 0], [0, 0, 3.9819511]]
    quadrupole: [[[0, 0, -0.461692], [0, 0, 0], [1.6455814, 0, 0]], [[0, 0, 0], [0, 0, -0.461692], [0, 1.6455814,
          0]], [[1.6455814, 0, 0], [0, 1.6455814, 0], [0, 0, 0.9233839]]]
  optical_response:
    charge: [0, 0, 3.5004876]
    dipole: [[5.1877364, 0, 0], [0, 5.1877364, 0], [0, 0, 4.0434909]]
    quadrupole: [[[0, 0, -0.4573619], [0, 0, 0], [1.678556, 0, 0]], [[0, 0, 0], [0, 0, -0.4573619], [0, 1.678556,
          0]], [[1.678556, 0, 0], [0, 1.678556, 0], [0, 0, 0.9147237]]]
  free_polarizability: 7.603951
  free_c6: 25.8299916
note: 'Point group D∞h. Geometry: as given.'
