"""Random instances with a planted allocation."""
