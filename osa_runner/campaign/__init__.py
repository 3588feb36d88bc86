"""A spec becomes a plan of runs; an executor runs them; one writer stores them."""
