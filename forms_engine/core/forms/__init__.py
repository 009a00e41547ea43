"""How a form is declared."""
