"""EPA's methods by subject, each with its forms beside its procedure. No Django here."""
