"""What a tariff planned against what happened, and the filings that settle the difference."""
