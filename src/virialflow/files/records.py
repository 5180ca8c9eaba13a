"""Dataclasses from the nested text of YAML, JSON or CSV, and back. The keys are their fields.

Molecule files, sets, configs and saved results all pass through `convert`, so that one kind of fault has
one message, which names the file, the line and the key.
"""

import csv
import json
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from decimal import Decimal
from functools import cache
from inspect import signature
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from virialflow.errors import InputError, located, unknown
from virialflow.files.text import is_number, parse_measured
from virialflow.files.writing import write_text
from virialflow.files.yaml_text import Place, Saved, read_yaml

Record = TypeVar("Record")

_MOST_FAULTS = 10  # that one refusal lists
_TRUE, _FALSE = ("true", "yes", "on", "y", "t", "1"), ("false", "no", "off", "n", "f", "0")


@dataclass(frozen=True)
class ReadWith:
    """In `Annotated[…]`, a field's own parser, which gets its content and may raise `ValueError`."""

    parse: Callable[[Any], object]


def read_record(path: Path, kind: type[Record]) -> Record:
    """Read a YAML file whose keys are the fields of a dataclass."""
    document = read_yaml(path)
    return cast(Record, convert(kind, document.content, Place(document)))


def bundled_records(path: Path, kind: type[Record], **wanted: str) -> tuple[Record, ...]:
    """Return the rows of a bundled CSV file that have the `wanted` cells. An empty cell leaves a default."""
    rows = [row for row in bundled_rows(path) if wanted.items() <= row.items()]
    place = Place(Saved(path))
    return tuple(build(kind, {name: cell for name, cell in row.items() if cell}, place) for row in rows)


@cache
def bundled_rows(path: Path) -> list[dict[str, str]]:
    """Return the rows of a CSV file that ships with the package, as text."""
    return list(csv.DictReader(line for line in path.read_text("utf-8").splitlines() if line[:1] != "#"))


def save(path: Path, record: object) -> None:
    """Write a dataclass as JSON, for another job to `load`."""
    write_text(path, json.dumps(as_plain(record), indent=1, ensure_ascii=False) + "\n")


def load(path: Path, kind: type[Record], what: str) -> Record:
    """Read what `save` wrote. `what` names it in the complaint if that fails."""
    try:
        return from_json(path.read_bytes(), kind)
    except OSError as error:
        raise InputError(f"{path}: the {what} cannot be read: {error.strerror}; run its job again") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not a readable {what}; delete it and run again") from error


def from_json(text: str | bytes, kind: type[Record]) -> Record:
    """Return the dataclass in JSON that this program wrote."""
    return cast(Record, convert(kind, json.loads(text), Place(Saved(Path("JSON")))))


def as_plain(value: Any) -> Any:
    """Return a dataclass as JSON data. A field that is None by default is left out while it is so."""
    if is_dataclass(value):
        entries = ((one, getattr(value, one.name)) for one in fields(value) if one.init)
        return {one.name: as_plain(v) for one, v in entries if v is not None or one.default is not None}
    if isinstance(value, Mapping):
        return {key: as_plain(entry) for key, entry in value.items()}
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [as_plain(item) for item in value]
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value  # "NaN"


@cache
def keys_of(kind: type) -> dict[str, Any]:
    """Return the type of each field of a dataclass or a named tuple that a file may give."""
    hints = get_type_hints(kind, include_extras=True)
    names = [one.name for one in fields(kind) if one.init] if is_dataclass(kind) else hints
    return {name: hints[name] for name in names}


@cache
def required_keys(kind: type) -> list[str]:
    """Return the fields that have no default."""
    return [name for name, one in signature(kind).parameters.items() if one.default is one.empty]


def group(content: object, known: Collection[str], place: Place, needed: Collection[str] = ()) -> Any:
    """Return a group of keys, and refuse one that is not known with a suggestion."""
    if not isinstance(content, Mapping):
        example = f"with at least {', '.join(needed)}" if needed else f"such as {', '.join([*known][:3])}"
        raise InputError(f"{place}: must be a group of keys, {example}")
    for key in content:
        if key not in known and place.document.is_typed:
            raise InputError(f"{place / key}: {unknown('key', str(key), known)}")
    return content


def build(kind: type[Record], content: Mapping[str, Any], place: Place, /, **ready: Any) -> Record:
    """Return a dataclass from the keys that are its fields, and else from values that are `ready`."""
    hints, required = keys_of(kind), required_keys(kind)  # type: ignore[arg-type]
    given = {name: value for name, value in ready.items() if name in hints}
    missing = [name for name in required if name not in content and name not in given]
    faults = [f"{place / name}: the key {name!r} is missing" for name in missing]
    written = [name for name in hints if name in content]
    values = _convert_all(((hints[name], content[name], place / name) for name in written), faults)
    with located(place):
        return kind(**given | dict(zip(written, values, strict=True)))


def convert(hint: Any, content: Any, place: Place) -> Any:
    """Return content as the type that a field declares, or raise `InputError` with each of its faults.

    A single value serves as a list of one. A class may say with a method `expanded` which keys a plain
    text in its place stands for.
    """
    if hint is float and type(content) is float and math.isfinite(content):  # the bulk of a saved result
        return content
    origin, arguments = get_origin(hint), get_args(hint)
    if hint is Any or is_dataclass(content):  # left to its own reader, or built by it already
        return content
    if origin is Annotated:
        parsers = [mark.parse for mark in arguments[1:] if isinstance(mark, ReadWith)]
        return _parsed(parsers[0], content, place) if parsers else convert(arguments[0], content, place)
    if origin in (Union, UnionType):
        return _first_that_fits(arguments, content, place)
    if is_dataclass(hint) or hasattr(hint, "_fields"):
        return _record(hint, content, place)
    if origin in (dict, Mapping):
        if not isinstance(content, Mapping):
            raise InputError(f"{place}: must be a group of keys")
        values = _convert_all((arguments[1], entry, place / key) for key, entry in content.items())
        return dict(zip(_convert_all((str, key, place) for key in content), values, strict=True))
    if origin in (tuple, list):
        is_list = isinstance(content, list | tuple)
        items = [(item, place / n) for n, item in enumerate(content)] if is_list else [(content, place)]
        kinds = arguments[:1] * len(items) if origin is list or arguments[-1] is Ellipsis else arguments
        if len(items) != len(kinds):
            amount = "few" if len(items) < len(kinds) else "many"
            raise InputError(f"{place}: has too {amount} entries, and must be a list of {len(kinds)}")
        return origin(_convert_all((kind, *item) for kind, item in zip(kinds, items, strict=True)))
    return _parsed(lambda scalar: _scalar(hint, scalar, place), content, place)


def _convert_all(entries: Iterable[tuple[Any, object, Place]], other_faults: Iterable[str] = ()) -> list[Any]:
    """Convert several entries, and list all their faults at once, so that one edit can mend them."""
    values, faults = list[Any](), list[str]()
    for entry in entries:
        try:
            values.append(convert(*entry))
        except InputError as error:
            faults += str(error).splitlines()
    if faults := [*faults, *other_faults]:
        raise InputError("\n".join(faults[:_MOST_FAULTS]))
    return values


def _parsed(parse: Callable[[Any], object], content: object, place: Place) -> Any:
    try:
        return parse(content)
    except ValueError as cause:
        raise InputError(f"{place}: {cause}") from None


def _record(kind: Any, content: object, place: Place) -> Any:
    if isinstance(content, str) and hasattr(kind, "expanded"):
        content = kind.expanded(content)
    elif isinstance(content, list) and issubclass(kind, tuple) and len(content) <= len(keys_of(kind)):
        content = dict(zip(keys_of(kind), content, strict=False))
    return build(kind, group(content, keys_of(kind), place, required_keys(kind)), place)


def _first_that_fits(hints: tuple[Any, ...], content: object, place: Place) -> Any:
    if content is None and NoneType in hints:
        return None
    faults = []
    for hint in (hint for hint in hints if hint is not NoneType):
        try:
            return convert(hint, content, place)
        except InputError as error:
            faults.append(str(error))
    here = f"{place}: "
    within = [fault for fault in faults if not fault.startswith(here)]  # of the type whose shape it has
    raise InputError(within[0] if within else here + ", or ".join(one.removeprefix(here) for one in faults))


def _scalar(hint: Any, content: object, place: Place) -> object:
    is_numeric = hint in (float, int, Decimal)
    if isinstance(content, list | Mapping | None):
        raise ValueError(f"must be one {'number' if is_numeric else 'text'}")
    text = str(content)
    if is_numeric:
        return _number(hint, text, place)
    if hint is bool:
        if text.casefold() not in _TRUE + _FALSE:
            raise ValueError(unknown("value", text, ("true", "false")))
        return text.casefold() in _TRUE
    if get_origin(hint) is Literal:
        names = [str(choice) for choice in get_args(hint)]
        for name, choice in zip(names, get_args(hint), strict=True):
            if name.casefold() == text.casefold():
                return choice
        raise ValueError(unknown("value", text, names) if names[1:] else f"must be {names[0]!r}")
    if hint not in (str, Path):
        raise ValueError(f"has the type {getattr(hint, '__name__', hint)}, which a file cannot give")
    if isinstance(content, bool):  # by Snakemake's own reading of YAML
        raise ValueError(f"was read as {content}; put a name such as NO in quotes")
    return hint(text)


def _number(kind: Any, text: str, place: Place) -> object:
    value = error = None
    with suppress(ValueError, ArithmeticError):
        value = kind(text)
    if value is None:  # it may be written as in print: with a true minus, or as 1.2D-4
        if kind is int and not is_number(text):
            raise ValueError(f"must be a valid integer, not {text[:40]!r}")
        if not is_number(text) and is_number(text.partition(" ")[0]):
            raise ValueError(f"{text[:40]!r} is not a number; write the number alone, without a unit")
        value, error = parse_measured(text)
    if error is not None or (kind is int and value % 1):
        raise ValueError(f"must be one {'whole ' * (kind is int)}number, without an uncertainty")
    if kind is not int and not math.isfinite(value) and place.document.is_typed:
        name = next((key for key in reversed(place.keys) if isinstance(key, str)), "it")
        raise ValueError(f"{name} is {text}, but must be a finite number")
    return kind(value)
