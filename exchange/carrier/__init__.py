"""What a carrier does in a round. All of it runs in that carrier's own scope."""
