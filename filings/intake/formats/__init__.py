"""Opening each file format into sheets of cells."""
