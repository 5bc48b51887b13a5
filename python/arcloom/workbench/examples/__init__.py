"""`arcloom test`: the examples that stand beside rules."""
