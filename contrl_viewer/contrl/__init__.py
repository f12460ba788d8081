"""CONTRL messages: reading them, finding what they point at, judging and composing them."""
