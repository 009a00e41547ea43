"""Whether a signed PDF, or its stored copy, is what was signed and still recomputes."""
