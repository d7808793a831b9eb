"""Every step that the simulation knows. Importing a module declares its steps."""

from tests.simulations.steps import applying, auditing, deciding, hearing, surroundings  # noqa: F401
