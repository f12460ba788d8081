"""The pane that shows a partner's PDF guide."""
