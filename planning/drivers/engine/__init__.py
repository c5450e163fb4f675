"""The rules of a roster, and the search for one. It needs no Django."""
