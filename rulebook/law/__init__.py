"""What the legal texts list or fix, as data with its articles."""
