"""What spans licensees: comparisons, prices that rest on other prices, and the fees of market participants."""
