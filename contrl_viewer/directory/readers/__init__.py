"""One reader for each format that a directory or a guide comes in."""
