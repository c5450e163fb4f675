"""A file on its way in: preview, mapping and confirmation."""
