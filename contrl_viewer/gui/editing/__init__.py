"""What any unsaved work needs: undo, a copy on disk, recovery, and safe saving."""
