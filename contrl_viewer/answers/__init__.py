"""What a partner says of an interchange, in one form for every kind of answer."""
