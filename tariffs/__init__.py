"""Runs and their explanations, determinations, and the tariff register."""
