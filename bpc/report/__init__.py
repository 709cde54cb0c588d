"""Plans and progress, shown to people."""
