"""One self-contained HTML page from a list of sections."""

import base64
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from PIL import Image

from virialflow.errors import InputError
from virialflow.files.writing import write_text
from virialflow.report.document import Section

TEMPLATES = Path(__file__).with_name("templates")
PIXELS_PER_POINT = 2  # of a picture on the screen, so that its lettering is as large as the page's


class _Embedded(NamedTuple):
    url: str
    width: int
    height: int


def templates() -> Environment:
    """Return the templates of the pages, which escape all text."""
    environment = Environment(
        loader=PackageLoader("virialflow.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["typeset"] = _typeset
    return environment


def write_page(path: Path, title: str, sections: Sequence[Section]) -> None:
    """Write a page that opens offline. A picture's relative path counts from the page's folder."""
    environment = templates()
    environment.filters["embedded"] = lambda picture: _embedded(path.parent / picture)
    write_text(path, environment.get_template("page.html").render(title=title, sections=sections))


def _typeset(text: str) -> Markup:
    """Escape text, and lower the subscripts of the coefficients' symbols, such as B_K."""
    return Markup(re.sub(r"\b([ABβ])_([εRKρa])\b", r"\1<sub>\2</sub>", str(escape(text))))


def _embedded(png: Path) -> _Embedded:
    """Return a picture as a data URL, with its size on the screen."""
    try:
        content = png.read_bytes()
        with Image.open(io.BytesIO(content), formats=["png"]) as image:
            image.verify()
    except (OSError, SyntaxError) as error:
        raise InputError(f"{png}: not a readable figure; run the job that draws it again") from error
    url = f"data:image/png;base64,{base64.b64encode(content).decode()}"
    return _Embedded(url, image.width // PIXELS_PER_POINT, image.height // PIXELS_PER_POINT)
