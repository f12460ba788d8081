"""What is left to do in a copy: our check, and the partner's causes."""
