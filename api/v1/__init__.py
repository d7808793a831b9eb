"""The operations at /api/v1/, each beside the shapes that it takes and gives."""
