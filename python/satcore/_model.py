"""Version 1 of the pickles of projected models names this function here."""

from satcore._problems.model import _projected_model as _projected_model
