"""Tables as people keep them: CSV files and workbooks."""

from orbitalshrink.formats.tables.csv_text import csv_bytes, defused
from orbitalshrink.formats.tables.finding import open_tables, read_table
from orbitalshrink.formats.tables.quantities import QUANTITY_COLUMNS
from orbitalshrink.formats.tables.table import Table

__all__ = ["QUANTITY_COLUMNS", "Table", "csv_bytes", "defused", "open_tables", "read_table"]
