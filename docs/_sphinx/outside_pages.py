"""Brings the two READMEs into the manual, and makes its menu from the main one's table of pages.

Sphinx reads only `docs`. So each README has a page there that stands in for it, and links are led to that.
"""

import os
import re
from pathlib import Path

from sphinx.application import Sphinx

DOCS = Path(__file__).resolve().parents[1]
ORIGINALS = {"index": DOCS.parent / "README.md", "config": DOCS.parent / "config" / "README.md"}
_STAND_INS = {original: DOCS / f"{page}.md" for page, original in ORIGINALS.items()}
_RELATIVE_LINK = re.compile(r"\[(?P<label>[^]]*)]\((?!\w+:)(?P<path>[^)#\s]+)(?P<anchor>[^)\s]*)\)")


def _relinked(text: str, written_in: Path, shown_in: Path) -> str:
    """Return Markdown that was written for one folder, with links that work from another."""

    def moved(link: re.Match[str]) -> str:
        target = (written_in / link["path"]).resolve()
        if target.is_dir():  # the manual offers a file for download, but cannot show a folder
            return link["label"]
        if not target.exists():  # Sphinx warns of it, unless it is code that only looks like a link
            return link[0]
        path = os.path.relpath(_STAND_INS.get(target, target), shown_in)
        return f"[{link['label']}]({path}{link['anchor']})"

    return _RELATIVE_LINK.sub(moved, text)


def _menu(readme: str) -> str:
    """Return a section of the menu for each row of the table under "Documentation"."""
    table = readme.partition("\n## Documentation\n")[2]
    sections = []
    for caption, links in re.findall(r"(?m)^\| (.+?) \| (\[.+) \|$", table):
        pages = "\n".join(link["path"].rpartition(".")[0] for link in _RELATIVE_LINK.finditer(links))
        sections.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n")
    return "".join(sections)


def _read(app: Sphinx, page: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(page))
    if original := ORIGINALS.get(page):
        app.env.note_dependency(original)
        source[0] = original.read_text("utf-8")
    source[0] = _relinked(source[0], (original or path).parent, path.parent)
    if page == "index":
        source[0] += _menu(source[0])


def setup(app: Sphinx) -> None:
    """Rewrite each page as it is read."""
    app.connect("source-read", _read)
