"""A file on its way in: preview, mapping, confirmation, and undoing it."""
