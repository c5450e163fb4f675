"""An order's life: its events, reports, legs, and what follows a failure."""
