"""The teacher: a slow neural parser that labels plain text for `arcloom train --silver` to learn from.

Only this package imports PyTorch and transformers, and only `arcloom teach` imports this package.
"""
