"""`arcloom explain`: why a parse is as it is."""
