"""`solve`, `Solver`, the choice of method, and cubes."""
