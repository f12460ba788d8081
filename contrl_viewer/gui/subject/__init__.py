"""The subject as a tree and as text, shared by the inspector and the composer."""
