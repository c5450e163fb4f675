"""Between a carrier's rows and the door-to-door solver's arrays. No Django."""
