"""Formulas as text: the parser, the printer, and the spellings that they agree on."""
