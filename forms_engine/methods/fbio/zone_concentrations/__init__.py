"""fbio from the concentration measured in each zone: Form 5 (XIII)."""
