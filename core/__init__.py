"""People and roles, the event log, jobs, mail, stored files and PDFs."""
