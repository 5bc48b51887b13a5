"""A language server for grammar files. The workbench finds the faults; only `server` knows the protocol."""
