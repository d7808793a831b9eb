"""Generation tariffs that are set each month from the gas bought."""
