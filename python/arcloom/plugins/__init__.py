"""Arcloom as a part of other programs, which import these modules through entry points."""
