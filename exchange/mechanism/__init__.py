"""The request exchange itself: agent, bidder and profit sharing. No Django."""
