"""Pictures of a sentence, for the `html` and `tree` formats and for notebooks."""
