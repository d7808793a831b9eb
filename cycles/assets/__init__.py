"""Investment plans, and the assets that pass from one period to the next."""
