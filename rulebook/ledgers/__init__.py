"""The filed tables, and how their rows become totals."""
