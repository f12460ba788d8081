"""Which file, interchange, group and message a CONTRL means."""
