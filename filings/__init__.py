"""Applications, from the files that licensees send to the public docket."""
