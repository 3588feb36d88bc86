"""Figures, by matplotlib. `kinds` names them."""
