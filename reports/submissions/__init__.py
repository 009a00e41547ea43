"""From a finished evaluation to a signed and stored submission."""
