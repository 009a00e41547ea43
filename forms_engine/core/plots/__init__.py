"""What a plot shows, and its one drawing for screen and PDF."""
