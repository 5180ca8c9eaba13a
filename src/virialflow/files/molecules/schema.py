"""The keys of a molecule file. Numbers are still in the file's own units and frame."""

import math
import re
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, cast, dataclass_transform

from virialflow.errors import InputError
from virialflow.files.records import ReadWith, convert, required_keys
from virialflow.files.text import parse_measured
from virialflow.files.yaml_text import Document, Place

FORMAT_VERSION = 1
LOWER_TRIANGLE = ("xx", "xy", "yy", "xz", "yz", "zz")  # as Gaussian prints a polarizability


def _number(text: object) -> float:
    if not isinstance(text, str):
        raise ValueError("must be one number")
    value, error = parse_measured(text)
    if error is not None:
        raise ValueError(f"write the uncertainty of {text!r} under the key 'uncertainty'")
    return value


def _numbers(content: object) -> object:
    return [_numbers(item) for item in content] if isinstance(content, list) else _number(content)


def _tensor(content: object) -> object:
    def is_row(items: object, sizes: tuple[int, ...] = (3,)) -> bool:
        return isinstance(items, list) and len(items) in sizes and all(isinstance(one, str) for one in items)

    is_matrix = isinstance(content, list) and len(content) == 3 and all(map(is_row, content))
    if not (isinstance(content, str) or is_row(content, (3, 6)) or is_matrix):
        raise ValueError("must be one number, a list of three or of six, or three rows of three")
    return _numbers(content)


def _order(content: object) -> object:
    names = ["".join(sorted(name)) for name in re.findall(r"\w+", str(content).casefold())]
    if sorted(names) != sorted(LOWER_TRIANGLE):
        raise ValueError("must name each of xx, yy, zz, xy, xz and yz once")
    return tuple(names)


def _share(text: object) -> float:
    share = _number(text.removesuffix("%")) / 100 if isinstance(text, str) and "%" in text else _number(text)
    if not 0 <= share <= 1:
        raise ValueError("must be a share from 0 to 1, such as 0.02 or 2 %")
    return share


def _spin(text: object) -> float:
    top, _, bottom = str(text).partition("/")
    if (spin := _number(top) / (2 if bottom.strip() == "2" else math.nan if bottom else 1)) % 0.5 or spin < 0:
        raise ValueError("must be 0, 1/2, 1, 3/2 and so on")
    return spin


Number = Annotated[float, ReadWith(_number)]
Numbers = tuple[Number, ...]
Share = Annotated[float, ReadWith(_share)]
TensorValue = Annotated[float | list[float] | list[list[float]], ReadWith(_tensor)]
Order = Annotated[tuple[str, ...], ReadWith(_order)]


@dataclass_transform(frozen_default=True, kw_only_default=True)
class _Keys:
    """Makes each of its subclasses a frozen dataclass, whose fields are the keys of a group."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)


class KeyGroup(_Keys):
    """A group of keys, which may say where its numbers come from."""

    source: str = ""
    note: str = ""

    @classmethod
    def expanded(cls, text: str) -> object:
        """Return the keys that a text such as `1.85 debye` stands for, or the text if it stands for none."""
        needed = required_keys(cast(Any, cls))
        if "value" in needed and (typed := re.fullmatch(r"(\S+) +([^\W\d].*)", text)):
            return {"value": typed[1], "unit": typed[2]}
        return {"value": text} if needed == ["value"] else text


class TensorEntry(KeyGroup):
    """A vector or a second-rank tensor."""

    value: TensorValue
    unit: str
    uncertainty: TensorValue | None = None
    assumed_uncertainty: Share | None = None  # relative; takes the place of the default
    anisotropy_uncertainty: Share | None = None  # relative, of a polarizability's traceless part
    order: Order = ()


class QuadrupoleEntry(TensorEntry):
    """About the centre of mass: Buckingham's Θ, or the charge's second moment Q, with Θ = (3Q − tr Q)/2."""

    convention: Literal["buckingham", "second_moment"] = "buckingham"


class OpticalTensor(TensorEntry):
    """The polarizability at one wavelength."""

    wavelength_nm: Number


class OscillatorTerm(KeyGroup):
    """One term of a dispersion curve."""

    wavelength_nm: Number
    strength: Number = 1.0


class OpticalDispersion(KeyGroup):
    """Where the polarizability may be carried to other wavelengths, and along which curve."""

    range_nm: Numbers
    oscillators: tuple[OscillatorTerm, ...] = ()
    assumed_uncertainty: Share | None = None  # of the change from the nearest tabulated wavelength


class Components(KeyGroup):
    """An axial tensor of higher rank, by its named components."""

    unit: str
    uncertainty: dict[str, Number] = field(default_factory=dict)

    @property
    def given(self) -> dict[str, float]:
        """The components that the file gives."""
        return {name: value for name, value in vars(self).items() if isinstance(value, float)}


class ThirdRank(Components):
    """A or β."""

    parallel: Number
    perpendicular: Number


class CTensor(Components):
    """C. The 3333 component alone makes it isotropic, as for γ and φ."""

    c3333: Number
    c1111: Number | None = None
    c1313: Number | None = None


class Gamma(Components):
    """γ."""

    g3333: Number
    g1111: Number | None = None
    g1133: Number | None = None


class Phi(Components):
    """φ."""

    p3333: Number
    p1111: Number | None = None
    p1133: Number | None = None
    p1313: Number | None = None


class Rotation(KeyGroup):
    """Moments of inertia, or rotational constants."""

    value: TensorValue
    unit: str
    order: Order = ()


class Mass(KeyGroup):
    """The molar mass."""

    value: Number
    unit: str = "g/mol"


class IdealHeatCapacity(KeyGroup):
    """The ideal gas's Cp: one value, or one for each temperature."""

    value: Numbers
    unit: str
    temperatures_K: Numbers = ()


class VapourPressure(KeyGroup):
    """The four coefficients of Wagner's equation, which holds from the triple point to the critical point."""

    critical_K: Number
    critical_Pa: Number
    wagner: Numbers
    triple_K: Number
    fusion_J_mol: Number = 0.0


class MoleculeFile(KeyGroup):
    """A whole molecule file."""

    format_version: str = ""
    name: str = ""
    formula: str = ""
    molar_mass: Mass
    nuclear_spin: Annotated[float, ReadWith(_spin)] | None = None
    static_polarizability: TensorEntry
    optical_polarizability: tuple[OpticalTensor, ...] = ()
    dispersion: OpticalDispersion | None = None
    dipole: TensorEntry | None = None
    quadrupole: QuadrupoleEntry | None = None
    dipole_quadrupole_polarizability: ThirdRank | None = None
    quadrupole_polarizability: CTensor | None = None
    first_hyperpolarizability: ThirdRank | None = None
    second_hyperpolarizability: Gamma | None = None
    gradient_hyperpolarizability: Phi | None = None
    moments_of_inertia: Rotation | None = None
    rotational_constants: Rotation | None = None
    heat_capacity: IdealHeatCapacity | None = None
    fit_bounds: dict[str, Numbers] = field(default_factory=dict)
    parameter_sets: dict[str, Any] = field(default_factory=dict)  # for the reader of sets
    vapour_pressure: VapourPressure | None = None
    default_set: str = ""
    caveat: str = ""


def validate(document: Document) -> MoleculeFile:
    """Return a document's content as a molecule file, or raise `InputError` with all its faults."""
    content = document.content
    version = content.get("format_version", "1") if isinstance(content, dict) else "1"
    if version not in map(str, range(1, FORMAT_VERSION + 1)):
        newer = isinstance(version, str) and version.isdecimal() and version.strip("0")
        cause = "is newer than this release reads; upgrade virialflow" if newer else "is not a version"
        raise InputError(
            f"{document.place('format_version')}: {cause} (the latest known is {FORMAT_VERSION})"
        )
    return cast(MoleculeFile, convert(MoleculeFile, content, Place(document)))
