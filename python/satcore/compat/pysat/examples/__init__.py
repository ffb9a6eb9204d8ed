"""The interface of `pysat.examples`, on satcore's own optimiser and questions."""
