"""What every layer above shares: problems, assumptions, limits, reading, models and results."""
