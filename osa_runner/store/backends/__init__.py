"""What differs between SQLite and PostgreSQL, behind the `Location` protocol."""
