"""Questions that are built on solving: verdicts, models and counts, cores and proofs."""

# Released pickles of these functions look for them here.
from satcore import _on_first_use

__getattr__ = _on_first_use(globals(), {"verdicts": "entails equisatisfiable equivalent valid"})
