"""Questions that are built on solving: verdicts, models and counts, cores and proofs."""
