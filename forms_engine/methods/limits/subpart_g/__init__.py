"""A chemical plant's limit: 40 CFR 63.138 and 63.145."""
