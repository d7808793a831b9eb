"""Formulas as data: written once, then evaluated, explained and exported."""
