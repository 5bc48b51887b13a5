"""`arcloom fit`: learning a grammar's numbers from a treebank, and writing them into its rule files."""
