"""Writing a building as a workbook, or as a folder of CSV files."""
