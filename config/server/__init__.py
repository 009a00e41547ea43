"""The web server, the worker beside it, and what wraps each request."""
