"""How each language writes numbers and dates. Django finds these through FORMAT_MODULE_PATH."""
