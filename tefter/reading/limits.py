"""Limits, set well above real use. docs/files.md states them."""

MB = 1024 * 1024

ROW_BYTES = MB
COLUMNS = 1_000
ROWS_ABOVE_HEADER = 100
NESTING = 32
VALUE_LENGTH = 100  # of a time, a number or a name
TEXT_LENGTH = 10_000

PASTED_BYTES = 2 * MB  # of text with no delimiter, which is held in memory
FILES = 10_000  # in a folder or a zip
UNPACKED_BYTES = 256 * MB
PACKING_RATIO = 100  # a text may unpack to more than that, if at no more than this ratio
SHEET_CELLS = 10_000_000  # in the rectangle around its values
CHILD_MEMORY = 450 * MB  # of the process that opens a workbook or a PDF
WORKBOOK_SECONDS = 300
PDF_PAGES = 2_000
PDF_PAGE_LETTERS = 100_000
PDF_SECONDS = 300
XML_TAG_BYTES = 4 * MB  # besides the picture or video of an MMS

SECONDS = 7 * 86_400
BYTES = 10 * 1024**4
KM = 1_000_000
COUNT = 100_000
INSTALMENTS = 120
