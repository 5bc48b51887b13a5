"""The streams of CG-3 and Apertium."""
