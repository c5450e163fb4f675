"""Space on scheduled services, and what happens to their departures."""
