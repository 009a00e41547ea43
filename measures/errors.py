class InputError(ValueError):
    """Bad input. The message is written for the user, and names the place and the cause."""
