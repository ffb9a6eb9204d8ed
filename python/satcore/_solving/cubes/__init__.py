"""Solving on a `concurrent.futures.Executor`.

A *cube* is a list of assumptions, and a *seat* is one thread of a worker, with its own solver.

On the client, `driver` prepares the problem, `plan` decides on tasks and `dispatch` runs them.
`tree` knows which cubes are open; `sharing`, `proof` and `checkpoint` keep what replies bring. On
the executor, `worker` finds a task's `seat`, which searches the whole problem or is `dividing` it.
"""
