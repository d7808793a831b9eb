"""Who may take down what was published by mistake."""

TAKEDOWNS = []
