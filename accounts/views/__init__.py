"""The pages of one's own account, of passwords, and of the installation's people."""
