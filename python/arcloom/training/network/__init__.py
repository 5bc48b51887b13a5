"""Learning the network of the weights stage."""
