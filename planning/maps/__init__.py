"""Roads, addresses and streets from one OpenStreetMap file, with no Django."""
