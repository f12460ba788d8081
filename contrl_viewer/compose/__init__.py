"""Composing a CONTRL. The text is the draft: each change reads it and writes it anew."""
