"""Where a proof goes."""

import os

from satcore._errors import OptionError


def proof_argument(path: str | os.PathLike[str] | None, binary: bool) -> tuple[str, bool] | None:
    if path is None and binary:
        raise OptionError("binary_proof needs a path to write the proof to")
    return None if path is None else (os.fsdecode(path), bool(binary))
