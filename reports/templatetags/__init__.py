"""What other apps' pages show of submissions."""
