# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
static_polarizability: [[10.9663126, 0, 0], [0, 10.9663126, 0], [0, 0, 10.9663126]]
optical_polarizability: [[11.1028232, 0, 0], [0, 11.1028232, 0], [0, 0, 11.1028232]]
atoms:
- element: Ar
  position: [0, 0, 0]
  charge: 0
  dipole: [0, 0, 0]
  quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
  shells: [{electrons: 1.1092179, width: 0.0203511}, {electrons: 7.301324, width: 0.1058475}, {electrons: 9.5894581,
      width: 0.475321}]
  r2: 26.063241
  r3: 56.4183608
  r4: 147.5274769
  free_r3: 56.4183608
  static_response:
    charge: [0, 0, 0]
    dipole: [[10.9663126, 0, 0], [0, 10.9663126, 0], [0, 0, 10.9663126]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  optical_response:
    charge: [0, 0, 0]
    dipole: [[11.1028232, 0, 0], [0, 11.1028232, 0], [0, 0, 11.1028232]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  free_polarizability: 10.9663126
  free_c6: 64.6583693
note: 'Point group Kh. Geometry: as given.'
