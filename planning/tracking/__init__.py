"""Proofs of delivery, and what a customer sees and is told."""
