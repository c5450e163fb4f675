"""What concerns the whole installation: its state, its backups and its housekeeping."""
