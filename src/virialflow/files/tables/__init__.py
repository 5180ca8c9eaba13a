"""Tables as people save them: CSV, TSV, columns of whitespace, LaTeX, workbooks and DataFrames."""

from virialflow.files.tables.assembly import (
    IGNORE,
    Headings,
    Source,
    parse_table,
    read_table,
    refuse_if_most_lost,
)
from virialflow.files.tables.cells import WHITESPACE, Line, line_list
from virialflow.files.tables.headers import Column
from virialflow.files.tables.table import Table

__all__ = ["IGNORE", "WHITESPACE", "Column", "Headings", "Line", "Source", "Table"]
__all__ += ["line_list", "parse_table", "read_table", "refuse_if_most_lost"]
