"""The cost audit: plans, teams, requests, findings and reports (Resolution 14 (2019), Annex 3¹)."""
