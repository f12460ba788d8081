"""What an inspector tab shows, as plain data."""
