# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
static_polarizability: [[17.0140446, 0, 0], [0, 17.0140446, 0], [0, 0, 17.0140446]]
optical_polarizability: [[17.311163, 0, 0], [0, 17.311163, 0], [0, 0, 17.311163]]
atoms:
- element: Kr
  position: [0, 0, 0]
  charge: 0
  dipole: [0, 0, 0]
  quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
  shells: [{electrons: 0.9489488, width: 0.0096382}, {electrons: 4.9773571, width: 0.0394638}, {electrons: 19.3009206,
      width: 0.1520213}, {electrons: 10.7727735, width: 0.5196416}]
  r2: 39.4234969
  r3: 87.9046881
  r4: 246.7713883
  free_r3: 87.9046881
  static_response:
    charge: [0, 0, 0]
    dipole: [[17.0140446, 0, 0], [0, 17.0140446, 0], [0, 0, 17.0140446]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  optical_response:
    charge: [0, 0, 0]
    dipole: [[17.311163, 0, 0], [0, 17.311163, 0], [0, 0, 17.311163]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  free_polarizability: 17.0140446
  free_c6: 132.1324156
note: 'Point group Kh. Geometry: as given.'
