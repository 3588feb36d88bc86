"""A fast solver and a trustworthy experiment runner for office space allocation."""
