"""Sets a symbol that running text writes as B_ε or N_A with a true subscript. Code is left as it is."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

_SYMBOL = re.compile(r"\b([^\W\d_])_([^\W\d_])\b")  # one letter on either side


class _Translator(HTML5Translator):
    def visit_Text(self, node: nodes.Text) -> None:
        super().visit_Text(node)
        if not self.protect_literal_text:
            self.body[-1] = _SYMBOL.sub(r"\1<sub>\2</sub>", self.body[-1])


def setup(app: Sphinx) -> None:
    """Change only the HTML, so that a search for B_R still finds it."""
    app.set_translator("html", _Translator)
