"""Lists of rooms, as building software exports them."""
