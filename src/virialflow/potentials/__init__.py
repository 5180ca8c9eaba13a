"""The `Potential` interface and its forms, those of other installed packages included.

A package adds a form, or a model of the pair polarizability, by an entry point that names its class:

    [project.entry-points."virialflow.potentials"]
    gay_berne = "my_package:GayBerne"
"""

import dataclasses
import inspect
import pkgutil
import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from importlib import import_module
from typing import Generic, NamedTuple, TypeVar

from virialflow.errors import InputError, unknown, warn
from virialflow.potentials.base import Potential

GROUP = "virialflow.potentials"

Base = TypeVar("Base")


class PlugIn(NamedTuple):
    """An entry point, with the class that it names or the reason why that cannot be used."""

    name: str
    origin: str
    kind: type | None
    fault: str


@cache
def plug_ins() -> tuple[PlugIn, ...]:
    """Load the entry points. A broken one gets a warning, not an error, since it may never be needed."""
    from importlib.metadata import entry_points

    loaded = []
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: (entry.name, entry.value)):
        origin = f"{entry.value} of the package {entry.dist.name if entry.dist else entry.module}"
        try:
            fault = _fault_of(kind := entry.load())
        except Exception as error:  # another package's import can raise anything
            fault = f"importing it raised {type(error).__name__}: {error}"
        if fault:
            fault = f"the plug-in {entry.name!r} ({origin}) cannot be used: {fault}; mend or uninstall it"
            warn(fault, "left out")
        loaded.append(PlugIn(entry.name, origin, None if fault else kind, fault))
    return tuple(loaded)


def _fault_of(kind: object) -> str:
    # A pair polarizability is known by its method, since its base class lies in the layer above this one.
    if not (isinstance(kind, type) and (issubclass(kind, Potential) or hasattr(kind, "distributions"))):
        return "it is no subclass of Potential or PairPolarizability"
    attribute = "form" if issubclass(kind, Potential) else "model"
    if not isinstance(name := vars(kind).get(attribute), str) or not _spelling(name):
        return f'its class needs a name of its own, as in {attribute} = "my-name"'
    if inspect.isabstract(kind):
        return f"its class does not define {', '.join(sorted(vars(kind)['__abstractmethods__']))}"
    if not getattr(vars(kind).get("__dataclass_params__"), "frozen", False):
        return "its class must be declared with @dataclass(frozen=True)"
    return ""


def _spelling(name: str) -> str:
    return re.sub(r"\W|_", "", name.casefold())


@dataclasses.dataclass
class Registry(Generic[Base]):
    """The subclasses of `base`, by the name in their `attribute`. Case and punctuation do not count.

    A plug-in never takes a name of this package, and of two plug-ins with one name neither is used:
    what a set's file means must not depend on the order in which packages are found.
    """

    base: type
    attribute: str
    built_in: Callable[[], dict[str, type[Base]]]
    reserved: Iterable[str] = ()

    def all(self) -> dict[str, type[Base]]:
        """Return every class that can be used, by its name."""
        return self._found[0]

    def named(self, name: str) -> type[Base]:
        """Look a class up. If there is none, give the fault of its plug-in, or else a suggestion."""
        classes, faults = self._found
        for known, kind in classes.items():
            if _spelling(known) == _spelling(name):
                return kind
        raise InputError(faults.get(_spelling(name)) or unknown(self.attribute, name, classes))

    @cached_property
    def _found(self) -> tuple[dict[str, type[Base]], dict[str, str]]:
        classes, claims = self.built_in(), dict[str, dict[type, str]]()
        faults = {_spelling(one.name): one.fault for one in plug_ins() if one.fault}
        for one in plug_ins():
            if one.kind and issubclass(one.kind, self.base):
                claims.setdefault(_spelling(getattr(one.kind, self.attribute)), {})[one.kind] = one.origin
        taken = {_spelling(name) for name in (*classes, *self.reserved)}
        for spelling, origins in claims.items():
            name = getattr(kind := next(iter(origins)), self.attribute)
            if len(rivals := ["virialflow"] * (spelling in taken) + list(origins.values())) == 1:
                classes[name] = kind
                continue
            faults[spelling] = (
                f"the {self.attribute} {name!r} is defined both by {' and by '.join(rivals)}, so no plug-in "
                "of that name is used; rename or uninstall one"
            )
            warn(faults[spelling], "left out")
        return classes, faults


def _own_forms() -> dict[str, type[Potential]]:
    names = [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
    modules = [import_module(f"{__name__}.{name}") for name in names]
    classes = [kind for module in modules for kind in vars(module).values() if isinstance(kind, type)]
    return {vars(kind)["form"]: kind for kind in classes if "form" in vars(kind)}


_FORMS = Registry(Potential, "form", _own_forms)
forms, form_named = _FORMS.all, _FORMS.named
