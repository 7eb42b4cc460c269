"""How large a file may be."""

MOST_BYTES = 50 * 2**20
MOST_ROWS = 200_000
MOST_COLUMNS = 500
LONGEST_LINE = 1_000_000
MOST_UNPACKED_BYTES = 400 * 2**20
# For the process that reads a workbook.
MOST_MEMORY_BYTES = 700 * 2**20
MOST_SECONDS = 120
# The header must be among the first rows that are not blank.
HEADER_WITHIN = 30
