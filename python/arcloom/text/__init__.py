"""Text as characters: decoding bytes, and the spelling used for matching."""
