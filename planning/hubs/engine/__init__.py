"""Planning through hubs, from rows to a checked plan. It needs no Django."""
