import runpy
from pathlib import Path


def test_a_short_run_has_no_disagreement():
    tally = runpy.run_path(str(Path(__file__).parents[2] / "fuzz" / "differential.py"))["run"](
        range(600)
    )
    kinds = "models", "refutations", "with threads", "proofs verified", "forgeries refused"
    assert min(tally[kind] for kind in kinds) > 50
