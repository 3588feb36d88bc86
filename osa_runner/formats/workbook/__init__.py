"""A planner's workbook, or folder of CSV files: people, rooms and wishes by name."""
