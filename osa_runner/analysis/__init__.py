"""Tables, statistics and pictures made from stored runs."""
