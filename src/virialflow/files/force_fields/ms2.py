"""The `.pm` file of a rigid molecule for ms2, as the MolMod database gives it.

It has lengths in Å, ε/k in K, masses in u, charges in e, dipoles in D, quadrupoles in D Å, and angles
in degrees.
"""

import math
import re
from dataclasses import dataclass, field

from virialflow.errors import InputError, located, unknown
from virialflow.files.force_fields.sites import centred, core
from virialflow.files.text import parse_number
from virialflow.potentials.sites import Site, Sites

# Each kind of site: its spellings, and the field of `Site` for each of its keys.
_LENNARD_JONES = {"sigma": "sigma", "epsilon": "epsilon_K"}
_KINDS = {
    "LJ": ("lj126 lj", _LENNARD_JONES),
    "Mie": ("mie mienm", _LENNARD_JONES | {"mie_n": "repulsion_exponent", "mie_m": "attraction_exponent"}),
    "charge": ("charge e", {"charge": "charge"}),
    "dipole": ("dipole d", {"dipole": "dipole_D"}),
    "quadrupole": ("quadrupole q", {"quadrupole": "quadrupole_D_angstrom"}),
}
_KIND_OF = {spelling: kind for kind, (spellings, _) in _KINDS.items() for spelling in spellings.split()}
_OPTIONAL = ("mass", "shielding", "siteid")  # shielding keeps a simulation out of the core, and is not needed


@dataclass
class _Record:
    """One site as the file gives it, with the comment before it."""

    kind: str
    line: int
    label: str
    numbers: dict[str, float] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        angles = ("theta", "phi") if self.kind in ("dipole", "quadrupole") else ()
        return ["x", "y", "z", *_KINDS[self.kind][1], *angles]


def is_ms2_model(text: str) -> bool:
    """Whether a text has the key that begins a group of sites."""
    return re.search(r"^\s*SiteType\s*=", text, re.MULTILINE | re.IGNORECASE) is not None


def read_ms2(text: str, name: str) -> Sites:
    """Return the force field, in the file's own frame."""
    sites = []
    types: dict[tuple[str, object], str] = {}  # sites with the same label and parameters are of one type
    for record in _records(text, name):
        numbers = record.numbers
        if missing := [key for key in record.keys if key not in numbers]:
            raise InputError(f"{name}, line {record.line}: this {record.kind} site has no {missing[0]}")
        values = {own: numbers[key] for key, own in _KINDS[record.kind][1].items()}
        label = record.label if record.label and "sigma" in values else record.kind
        if "sigma" in values:
            with located(f"{name}, line {record.line}"):
                values["sigma"], values["epsilon_K"] = core(values["sigma"], values["epsilon_K"])
        parameters = () if record.kind == "charge" else tuple(values.values())  # charges are not by type
        if (key := (label, parameters)) not in types:
            count = sum(other == label for other, _ in types)
            types[key] = f"{label}_{count + 1}" if count else label
        theta, phi = (math.radians(numbers.get(angle, 0.0)) for angle in ("theta", "phi"))
        axis = math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)
        position = numbers["x"], numbers["y"], numbers["z"]
        sites.append(Site(types[key], position, axis=axis, mass=numbers.get("mass", 0.0), **values))
    with located(name):
        return Sites(centred(sites), combining_rule="ms2", length_unit="angstrom")


def _records(text: str, name: str) -> list[_Record]:
    if re.search(r"^\s*NIdfTypes\s*=\s*[1-9]", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(f"{name}: has bonds, angles or torsions that move, but must be rigid")
    groups: list[list[_Record]] = []
    counts: list[tuple[int, float, int]] = []  # the line of each NSites or NSiteTypes, its value, its group
    kind = label = ""
    for number, line in enumerate(text.split("\n"), 1):
        content, _, comment = (part.strip() for part in line.partition("#"))
        if not content:
            label = word[0] if (word := re.match(r"[^\W\d]\w*", comment)) else label
            continue
        key, _, value = (part.strip() for part in content.casefold().partition("="))
        if key in ("nrotaxes", "nfluct", "nidftypes"):  # the rest is for the simulation alone
            break
        try:
            if key == "sitetype":
                if value not in _KIND_OF:
                    raise ValueError(
                        unknown("SiteType", value, ("LJ126", "MIE", "Charge", "Dipole", "Quadrupole"))
                    )
                kind, label = _KIND_OF[value], ""
                groups.append([])
            elif key in ("nsites", "nsitetypes"):
                counts.append((number, parse_number(value), len(groups) - 1 if key == "nsites" else -1))
            elif not kind or key not in (known := [*_Record(kind, 0, "").keys, *_OPTIONAL]):
                raise ValueError(unknown("key", key, known if kind else ["NSiteTypes", "SiteType"]))
            else:
                if not groups[-1] or key in groups[-1][-1].numbers:
                    groups[-1].append(_Record(kind, number, label))
                groups[-1][-1].numbers[key], label = parse_number(value), ""
        except ValueError as cause:
            raise InputError(f"{name}, line {number}: {cause}") from None
    for number, stated, index in counts:
        if stated != (given := len(groups if index < 0 else groups[index])):
            raise InputError(f"{name}, line {number}: the count is {stated:g}, but {given} follow")
    return [record for group in groups for record in group]
