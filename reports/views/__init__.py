"""The pages of signing, submissions, review and certificates."""
