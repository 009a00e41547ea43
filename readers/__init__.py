"""From the bytes of a file to understood rows. No Django here, and nothing is saved."""
