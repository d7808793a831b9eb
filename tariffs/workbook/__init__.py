"""A run as a spreadsheet whose formulas are the graph's own."""
