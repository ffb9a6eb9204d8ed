"""Races of optimisers, on WCNF and OPB files and on generated problems."""
