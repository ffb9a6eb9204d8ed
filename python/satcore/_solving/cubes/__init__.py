"""Solving on a `concurrent.futures.Executor`.

A *cube* is a list of assumptions, and a *seat* is one thread of a worker, with its own solver. On the
client, `driver` prepares the problem and runs tasks, `plan` decides what they are, `tree` knows which
cubes are open, and `sharing`, `proof` and `checkpoint` keep what the replies bring. On the executor,
`worker` finds a task's `seat`, which searches the whole problem or is busy `dividing` it.
"""
