"""Finding a street address in a map, however it is spelled."""
