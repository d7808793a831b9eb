"""Keeping the whole record: checking it, backing it up and restoring it."""
