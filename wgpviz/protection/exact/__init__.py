"""The exact solver. Local search finds schedules; only a proof ever raises the lower bound."""
