"""The machinery that fills in any form. It knows no EPA method, and no Django."""
