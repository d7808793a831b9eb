"""The law as code. Nothing here uses Django, a database or a clock."""
