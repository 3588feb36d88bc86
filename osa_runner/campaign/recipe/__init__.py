"""Campaign files that make the chosen runs again, and no others."""
