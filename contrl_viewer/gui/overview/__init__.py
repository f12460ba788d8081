"""The tab that lists all that was sent."""
