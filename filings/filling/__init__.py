"""Filling a page's boxes from a pasted block or from one year's values. Nothing here saves."""
