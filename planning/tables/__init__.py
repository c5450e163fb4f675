"""Spreadsheets to typed rows and back, no Django."""
