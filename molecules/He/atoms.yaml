# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
static_polarizability: [[1.4664554, 0, 0], [0, 1.4664554, 0], [0, 0, 1.4664554]]
optical_polarizability: [[1.4750323, 0, 0], [0, 1.4750323, 0], [0, 0, 1.4750323]]
atoms:
- element: He
  position: [0, 0, 0]
  charge: 0
  dipole: [0, 0, 0]
  quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
  shells: [{electrons: 2.0, width: 0.3131466}]
  r2: 2.4607689
  r3: 4.1765545
  r4: 8.7573063
  free_r3: 4.1765545
  static_response:
    charge: [0, 0, 0]
    dipole: [[1.4664554, 0, 0], [0, 1.4664554, 0], [0, 0, 1.4664554]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  optical_response:
    charge: [0, 0, 0]
    dipole: [[1.4750323, 0, 0], [0, 1.4750323, 0], [0, 0, 1.4750323]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  free_polarizability: 1.4664554
  free_c6: 1.6003179
note: 'Point group Kh. Geometry: as given.'
