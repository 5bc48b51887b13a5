"""Tagged words and phrases, in brackets or columns."""
