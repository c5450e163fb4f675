"""Events sent to a carrier's own systems, by the Standard Webhooks specification."""
