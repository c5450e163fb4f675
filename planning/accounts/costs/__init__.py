"""What each way of moving freight posts to the ledger."""
