"""`python -m satcore`."""

from satcore.cli import run

if __name__ == "__main__":
    run()
