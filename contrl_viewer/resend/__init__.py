"""The corrected copy of a subject: a new interchange of the messages to send again."""
