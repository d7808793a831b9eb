"""Between determinations: annual reports, corrections and what they hand on to the next period."""
