"""Routes for many shipments over a timetable with limited capacity."""
