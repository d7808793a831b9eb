"""Runs the site on one machine with its own PostgreSQL and Redis. It needs no Django itself."""
