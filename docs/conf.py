"""Settings of the manual, which `make docs` builds. The modules of `_sphinx` add what is not in its pages."""

import logging
import sys
from importlib import metadata
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_sphinx"))
logging.getLogger("virialflow").setLevel(logging.WARNING)  # the theme's highlighter switches every note on

project = "virialflow"
author = project_copyright = "The virialflow developers"
release = metadata.version(project)

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "catalogue_page",
    "command_help",
    "docstrings",
    "mathml",
    "offline",
    "outside_pages",
    "subscripts",
]
exclude_patterns = [".ipynb_checkpoints"]
highlight_language = "text"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4  # the same anchors as where the files are read in a repository
nb_execution_mode = "off"  # a test checks that the notebook gives the output that it holds

default_role = "py:obj"  # `name` in a docstring is a link, if the reference has that name
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_use_param = False  # parameters that are described together stay together
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = False
