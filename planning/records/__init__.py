"""The list, detail and edit pages of every stored table, and their API."""
