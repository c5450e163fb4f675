"""Between the express planner's data and its mathematics. No Django."""
