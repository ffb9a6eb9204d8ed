"""What reading and writing formulas and set notation share: places, names, quotes and LaTeX."""
