"""What the partner wants, learnt from the messages that it accepted."""
