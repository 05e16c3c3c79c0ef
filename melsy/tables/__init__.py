"""The one reader of tables, as people, R and spreadsheets save them."""

from melsy.tables.layout import Layout, find_layout
from melsy.tables.read import read_table
from melsy.tables.table import Table
from melsy.tables.text import read_head, read_text
from melsy.tables.workbook import is_workbook

__all__ = ["Layout", "Table", "find_layout", "is_workbook", "read_head", "read_table", "read_text"]
