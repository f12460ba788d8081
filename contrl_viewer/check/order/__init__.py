"""The order of a message's segments."""
