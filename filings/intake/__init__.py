"""The one reader of licensees' files, in stages: open, find the table, type each column, check the rows.

It uses no database, so the site and the command line read alike.
"""
