"""All that was sent, with what became of it. Start at `survey.py`."""
