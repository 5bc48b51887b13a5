"""Third phase: sentences go to Prolog, and its results come back to the model."""
