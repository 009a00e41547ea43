"""Lines, formulas, sheets, findings and trace. No Django here."""
