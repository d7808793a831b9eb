"""The public proceeding on a submitted application."""
