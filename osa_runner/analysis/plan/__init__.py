"""An allocation as a planner reads it. `description` has the one `Plan` that every form shows."""
