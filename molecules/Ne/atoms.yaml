# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
static_polarizability: [[2.4828623, 0, 0], [0, 2.4828623, 0], [0, 0, 2.4828623]]
optical_polarizability: [[2.4953788, 0, 0], [0, 2.4953788, 0], [0, 0, 2.4953788]]
atoms:
- element: Ne
  position: [0, 0, 0]
  charge: 0
  dipole: [0, 0, 0]
  quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
  shells: [{electrons: 1.6033163, width: 0.0447213}, {electrons: 8.3966837, width: 0.307801}]
  r2: 9.6811095
  r3: 15.4034986
  r4: 30.5721819
  free_r3: 15.4034986
  static_response:
    charge: [0, 0, 0]
    dipole: [[2.4828623, 0, 0], [0, 2.4828623, 0], [0, 0, 2.4828623]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  optical_response:
    charge: [0, 0, 0]
    dipole: [[2.4953788, 0, 0], [0, 2.4953788, 0], [0, 0, 2.4953788]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  free_polarizability: 2.4828623
  free_c6: 6.023448
note: 'Point group Kh. Geometry: as given.'
