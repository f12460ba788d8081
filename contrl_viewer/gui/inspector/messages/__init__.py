"""The table of all messages."""
