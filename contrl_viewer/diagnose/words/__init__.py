"""Findings and verdicts put into sentences. Nothing here decides anything."""
