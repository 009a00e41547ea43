"""Every `fbio` command, a module each, and what they print with."""
