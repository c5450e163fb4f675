"""The vehicles' time: shifts, drivers' hours, a day's work, and the routes that take it up."""
