"""Cube and conquer on a `concurrent.futures.Executor`.

A *cube* is a list of assumptions. `tree` knows which cubes are open, `worker` runs on the executor,
`driver` passes tasks between the two, and `proof` collects what the workers log.
"""
