"""The process and the machine: caches, files, progress and compiled code. Nothing here knows of grammars."""
