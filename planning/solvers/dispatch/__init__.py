"""Replanning a running day, after Schönberger and Kopfer."""
