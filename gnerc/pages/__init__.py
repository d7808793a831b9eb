"""Pages that combine filings, audits and tariffs."""
