"""Rules that several methodologies share."""
