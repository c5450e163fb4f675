"""What each order earns, costs and emits."""
