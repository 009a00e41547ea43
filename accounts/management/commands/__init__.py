"""Commands for an administrator at the server."""
