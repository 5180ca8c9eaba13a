"""The errors, warnings and notes with which the library speaks of its user's input."""

import logging
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Self

NOTES = logging.getLogger("virialflow")


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause.

    It is a `ValueError`. A command prints it as one line, and ends with the status 2.

    Examples
    --------
    >>> import virialflow as vf
    >>> try:
    ...     vf.ReadOptions(effect="ker")
    ... except vf.InputError as error:
    ...     print(error)
    unknown effect 'ker'; did you mean 'kerr'?
    """


class MissingPropertyError(InputError):
    """A molecule lacks a property that the requested quantity needs."""


class TooColdError(InputError):
    """The well is so deep, for the temperature, that the coefficients overflow."""


class Notice(str):
    """The sentence of a warning or a note, with a kind and fields by which code can tell what it is about.

    It is a string, so that it prints, compares and is stored as its sentence. No code reads the sentence.

    >>> notice = Notice("Ar: too cold", "extrapolated", gas="Ar")
    >>> notice.kind, notice.fields["gas"], notice.prefixed("run 2: ").kind
    ('extrapolated', 'Ar', 'extrapolated')
    """

    kind: str
    fields: dict[str, object]

    def __new__(cls, sentence: str, kind: str = "other", **fields: object) -> Self:
        """Make a notice. The usual fields are `gas`, `set`, `effect` and `file`."""
        notice = super().__new__(cls, sentence)
        notice.kind, notice.fields = kind, fields
        return notice

    @classmethod
    def of(cls, message: str, kind: str | None = None, **fields: object) -> "Notice":
        """Return a message as a notice. One that is a notice already keeps its kind and its fields."""
        known = message if isinstance(message, Notice) else cls(message)
        return cls(message, kind or known.kind, **known.fields | fields)

    def prefixed(self, prefix: str) -> "Notice":
        """Return the notice with some words before its sentence."""
        return Notice(prefix + self, self.kind, **self.fields)


class VirialflowWarning(UserWarning):
    """Something was assumed, left out or not converged, and the work went on.

    It points at the line that called the library, and Python's filters apply to it. Its `kind`, such as
    ``"not converged"``, and its `fields`, such as the gas and the effect, let a program tell warnings apart.

    Examples
    --------
    >>> import warnings
    >>> import virialflow as vf
    >>> with warnings.catch_warnings(action="error", category=vf.VirialflowWarning):
    ...     options = vf.ReadOptions()  # in this block, any such warning is an error
    """

    def __init__(self, message: str = "") -> None:
        super().__init__(str(message))
        self.notice = Notice.of(message)
        self.kind, self.fields = self.notice.kind, self.notice.fields


def warn(message: str, kind: str | None = None, **fields: object) -> None:
    """Issue a `VirialflowWarning` at the line that called the library. Commands print it as one line."""
    notice = Notice.of(message, kind, **fields)
    if holder := _holder.get():
        holder.keep(notice)
        return
    frames = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe())]
    outermost = max(depth for depth, module in enumerate(frames) if module.startswith("virialflow."))
    warnings.warn(VirialflowWarning(notice), stacklevel=outermost + 2)


def note(message: str, kind: str | None = None, **fields: object) -> None:
    """Log what the user need not act on, such as a default or a fact about bundled data.

    Commands print it with ``--verbose``. In Python it goes to the logger ``virialflow``, at level INFO.
    """
    if (holder := _holder.get()) and holder.with_notes:
        holder.keep(Notice.of(message, kind, **fields))
    else:
        NOTES.info(message)


@dataclass
class _Holder:
    prefix: str
    with_notes: bool
    messages: list[Notice] = field(default_factory=list)

    def keep(self, notice: Notice) -> None:
        if (prefixed := notice.prefixed(self.prefix)) not in self.messages:
            self.messages.append(prefixed)


_holder: ContextVar[_Holder | None] = ContextVar("warning_holder", default=None)


@contextmanager
def held_warnings(
    then: Callable[[Notice], None] | None = None, *, prefix: str = "", notes: bool = False
) -> Iterator[list[Notice]]:
    """Yield a list that gathers the block's own warnings, each once. Other libraries' are left alone.

    When the block ends, even by an error, each is passed to `then`: `warn` issues it after all, and
    `note` makes a note of it. With `notes`, the list gathers the block's notes too.

    >>> with held_warnings(prefix="Ar: ") as held:
    ...     warn("too cold")
    >>> held
    ['Ar: too cold']
    """
    holder = _Holder(prefix, notes)
    token = _holder.set(holder)
    try:
        yield holder.messages
    finally:
        _holder.reset(token)
        if then:
            for message in holder.messages:
                then(message)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the complaint about a name that is not among `known`, with a suggestion.

    >>> unknown("effect", "ker", ["pressure", "kerr"])
    "unknown effect 'ker'; did you mean 'kerr'?"
    """
    choices = {choice.casefold(): choice for choice in known}
    if close := get_close_matches(name.casefold(), choices, n=1):
        return f"unknown {kind} {name!r}; did you mean {choices[close[0]]!r}?"
    return f"unknown {kind} {name!r}; the choices are: {', '.join(choices.values()) or 'none'}"


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file, or a place in it, before the message of any `InputError` raised within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def listed(words: Iterable[str]) -> str:
    """Join words as in a sentence.

    >>> listed("abc")
    'a, b and c'
    """
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
