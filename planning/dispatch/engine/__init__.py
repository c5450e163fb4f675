"""Live dispatch in a dispatcher's terms, with no Django."""
