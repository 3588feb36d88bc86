"""The best allocation near a plan in which one entity is forced into one room."""
