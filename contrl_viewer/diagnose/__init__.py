"""A CONTRL applied to its subject: what it rejects, where, and why."""
