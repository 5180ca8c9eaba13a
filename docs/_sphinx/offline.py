"""Fails the build if a page or a style sheet would fetch anything that is not in the manual's own folder."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from sphinx.application import Sphinx
from sphinx.util import logging

# What a browser loads unasked. The `href` of an `a` is a link, which it follows only on a click.
_LOADED = re.compile(
    r"""(?: <\w+\b[^<>]*?\s(?:src|srcset|data|poster)=
          | <(?:link|image|use)\b[^<>]*?[\s:]href=
          | \burl\(
          | @import\s+(?=["'])
        ) ["']? ([^"'\s)>]+)""",
    re.VERBOSE,
)


def fetched_from_outside(folder: Path) -> Iterator[tuple[Path, str]]:
    """Yield each file of a site with each address that it loads, but that the site does not hold."""
    for path in sorted(folder.rglob("*")):
        if path.suffix in (".html", ".css", ".svg"):
            for address in _LOADED.findall(path.read_text("utf-8")):
                url = urlsplit(address)
                is_own = not url.netloc and (path.parent / unquote(url.path)).exists()
                if not is_own and url.scheme != "data":
                    yield path, address


def _check(app: Sphinx, failure: Exception | None) -> None:
    for path, address in () if failure else fetched_from_outside(Path(app.outdir)):
        logging.getLogger(__name__).warning("%s loads %s, which is not in the manual", path, address)


def setup(app: Sphinx) -> None:
    """Check the site last, when the catalogue is there too."""
    app.connect("build-finished", _check, priority=900)
