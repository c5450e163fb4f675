"""The roster, and the page on a driver's phone."""
