"""The compiled loops. Each file holds all that its entry points call, so its cache stays fresh."""
