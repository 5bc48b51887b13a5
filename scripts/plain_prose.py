"""Copy those sentences of a CoNLL-U file that look like plain prose, on which a teacher makes the fewest slips.

python scripts/plain_prose.py < silver.conllu
"""

from __future__ import annotations

import re
import sys

WHOLE_SENTENCE = re.compile(r"[^\[\]|/*=Ã]+[\w)”\"»] ?[.?]")
#: An ellipsis, a second sentence, an emoticon or a time of day.
UNTIDY = re.compile(r"\.\.|[.!?] |:\)|\d:\d")
CHARACTERS_A_CAPITAL = 80


def is_plain(text: str) -> bool:
    capitals = sum(word[0].isupper() for word in text.split()[1:])
    has_few_names = capitals <= 1 + len(text) // CHARACTERS_A_CAPITAL
    return text[0].isupper() and has_few_names and bool(WHOLE_SENTENCE.fullmatch(text)) and not UNTIDY.search(text)


if __name__ == "__main__":
    for block in sys.stdin.buffer.read().decode().split("\n\n"):
        if (found := re.search(r"^# text = (.+)", block, re.MULTILINE)) and is_plain(found[1]):
            sys.stdout.buffer.write(f"{block}\n\n".encode())
