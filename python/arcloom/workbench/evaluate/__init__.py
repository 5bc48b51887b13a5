"""`arcloom evaluate`: scores against a treebank."""
