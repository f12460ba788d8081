"""What is known against the rejected messages, whatever the partner says of them."""
