"""Where spaces and commas separate names, and where they are part of one."""

import re

from satcore._text.quotes import unquote

_PIECE = re.compile(r""" "(?:[^"\\]|\\.)*+" | (?P<gap>[\s,\u200b\ufeff]+) | . """, re.X | re.S)
_WHOLE = re.compile(r"(?<=[\[,])(?:True|False|-?(?:0|[1-9][0-9]*)\.0)(?=[\],])")


def split_names(text: str) -> list[str]:
    """Split at spaces and commas outside brackets and quotes.

    >>> split_names('p, x[1, New York] "plan B"')
    ['p', 'x[1,New York]', 'plan B']
    """
    words: list[list[str]] = [[]]
    depth = 0
    for piece in _PIECE.finditer(text):
        if piece["gap"] and not depth:
            words.append([])
        else:
            words[-1].append(piece[0])
            depth = max(0, depth + (piece[0] in "([{") - (piece[0] in ")]}"))
    if depth:
        raise ValueError(
            f"a bracket in {''.join(words[-1])[:40]!r} is never closed; "
            "give such a name in quotes or in a list"
        )
    return [
        unquote(word[0]) if len(word) == 1 and len(word[0]) > 1 else tidy_indices("".join(word))
        for word in words
        if word
    ]


def tidy_indices(name: str) -> str:
    """Without the spaces around indices. Those within one stay, as they do in `Atom`.

    >>> tidy_indices("e[ (1, 2), New York ]")
    'e[(1, 2),New York]'
    """
    pieces = re.split(r"([][(){},])", name)
    opened: list[str] = []
    for at in range(1, len(pieces), 2):
        mark = pieces[at]
        if mark in "([{":
            opened.append(mark)
        if opened == ["["]:
            pieces[at - 1], pieces[at + 1] = pieces[at - 1].rstrip(), pieces[at + 1].lstrip()
        if mark in ")]}":
            del opened[-1:]
    return whole_indices("".join(pieces))


def whole_indices(name: str) -> str:
    """With the indices that equal an integer spelled as that, as they are in `Atom`.

    >>> whole_indices("x[2.0,True,-0.0,0.5]")
    'x[2,1,0,0.5]'
    """
    if not _WHOLE.search(name):
        return name
    integers = {"True": "1", "False": "0", "-0.0": "0"}
    stem, bracket, indices = name.partition("[")
    return stem + _WHOLE.sub(lambda x: integers.get(x[0], x[0][:-2]), bracket + indices)
