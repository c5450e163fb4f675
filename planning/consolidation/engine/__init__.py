"""Training and the day's decision, in a dispatcher's terms. No Django."""
