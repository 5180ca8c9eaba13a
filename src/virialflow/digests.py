"""Digests of files and of code, by which the workflow and the cache of fits know that a result is stale.

Snakemake goes by the times of files, so it notices neither imported code nor an older file put in place.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import entry_points
from importlib.util import find_spec, resolve_name
from pathlib import Path

LARGEST_READ = 2**27  # bytes; a larger file is known by its size and its time
TABLES = (".csv", ".yaml", ".json")  # a module is taken to read every such file in its own folder

_PACKAGE = Path(__file__).resolve().parent
_FIND_THEIR_MODULES = ("potentials",)  # packages that import their modules without naming them


def digest(files: Iterable[Path]) -> str:
    """Return a digest of the names and contents of some files, wherever they are."""
    return hashlib.sha256("".join(f"{file.name}{_content(file)}" for file in files).encode()).hexdigest()[:16]


def files_within(paths: Iterable[Path]) -> list[Path]:
    """Return some files, and all that are in some folders."""
    files = {file for path in paths for file in (path.rglob("[!.]*") if path.is_dir() else [path])}
    return sorted(file for file in files if file.parent.name != "__pycache__" and not file.is_dir())


@cache
def package_digest() -> str:
    """Return a digest of all the code of virialflow, of its fitted constants and of its plug-ins."""
    return digest(
        [*sorted(_PACKAGE.rglob("*.py")), *sorted(_PACKAGE.glob("fitting/*.json")), *plugin_files()]
    )


@cache
def plugin_files() -> list[Path]:
    """Return the files of the installed packages that add a form of potential, without importing them."""
    packages = {entry.module.partition(".")[0] for entry in entry_points(group="virialflow.potentials")}
    specs = filter(None, map(find_spec, packages))
    places = (place for spec in specs for place in spec.submodule_search_locations or [spec.origin or ""])
    return files_within(Path(place) for place in places if place)


@cache
def source_digest(*modules: str, besides: tuple[str, ...] = ()) -> str:
    """Return a digest of some modules, of all that they import, and of further files of the package."""
    return digest(files_within(_PACKAGE / path for path in (*with_imports(*modules), *besides)))


def with_imports(*modules: str) -> list[str]:
    """Return some modules, all that they import, even inside a function, and the tables beside them.

    >>> with_imports("limits.py")
    ['errors.py', 'limits.py']
    """
    reached = set(modules)
    waiting = list(modules)
    while waiting:
        waiting += (new := _needs(waiting.pop()) - reached)
        reached |= new
    return sorted(reached)


@cache
def _needs(module: str) -> frozenset[str]:
    """Return the files of the package that one of them imports or reads directly."""
    if (path := _PACKAGE / module).suffix != ".py":
        return frozenset()
    package = ".".join(("virialflow", *Path(module).parent.parts))
    files = [file for file in path.parent.iterdir() if file.suffix in TABLES]
    if path.stem == "__init__" and path.parent.name in _FIND_THEIR_MODULES:
        files += path.parent.glob("*.py")
    for name in {package, *_imported(ast.parse(path.read_bytes()), package)}:
        if name.startswith("virialflow."):
            stem = _PACKAGE.joinpath(*name.split(".")[1:])
            files += filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py"))
    return frozenset(file.relative_to(_PACKAGE).as_posix() for file in files)


def _imported(node: ast.AST, package: str) -> Iterator[str]:
    """Yield the full name of all that is imported within a node. An expression cannot hold an import."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        source = resolve_name("." * node.level + (node.module or ""), package)
        yield from (source, *(f"{source}.{alias.name}" for alias in node.names))
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imported(child, package)


def _content(file: Path) -> str:
    try:
        if (status := file.stat()).st_size > LARGEST_READ:
            return f"{status.st_size} {status.st_mtime_ns}"
        return hashlib.sha256(file.read_bytes()).hexdigest()
    except OSError:
        return "unreadable"
