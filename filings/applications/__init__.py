"""Preparing, checking and submitting an application."""
