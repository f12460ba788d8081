"""Mails, archives, logs and escapes, unwrapped into named bytes. Nothing is written to disk."""
