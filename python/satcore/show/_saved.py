"""The mark that tells a saved explanation from a file of the user's."""

import os
import re
import zlib

from satcore.show._graph import DOT_START

_NOTE = b"Saved by satcore"
_PNG_TEXT = b"Comment\0" + _NOTE
_PNG_END = b"\0\0\0\0IEND\xaeB`\x82"
_PNG_CHUNK = (
    len(_PNG_TEXT).to_bytes(4, "big")
    + b"tEXt"
    + _PNG_TEXT
    + zlib.crc32(b"tEXt" + _PNG_TEXT).to_bytes(4, "big")
)
# It comes last, so a file to which somebody has appended notes is theirs. DOT needs none, since
# it starts with satcore's style.
_MARKS = {
    ".txt": b"\n(%s)\n" % _NOTE,
    ".tex": b"%% %s\n" % _NOTE,
    ".png": _PNG_CHUNK + _PNG_END,
    **dict.fromkeys([".svg", ".html", ".htm"], b"<!-- %s -->\n" % _NOTE),
}
_PICTURES = {".png": rb"\x89PNG", ".svg": rb"<\?xml|<svg", ".dot": b"digraph", ".gv": b"digraph"}


def suffix_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def marked(path: str, content: bytes) -> bytes:
    return content.removesuffix(_PNG_END) + _MARKS.get(suffix_of(path), b"")


def is_redrawn(path: str, content: bytes) -> bool:
    """Whether the file is a picture in the format of its suffix, or has just this content."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        start = file.read(len(content) + 1)
    picture = _PICTURES.get(suffix_of(path))
    return start == content or bool(picture and re.match(picture, start))


def require_replaceable(path: str) -> None:
    if not os.path.isfile(path) or not (size := os.path.getsize(path)):
        return
    marks = tuple(_MARKS.values())
    with open(path, "rb") as file:
        if file.read(len(DOT_START)) == DOT_START.encode():
            return
        file.seek(max(0, size - max(map(len, marks))))
        if not file.read().endswith(marks):
            raise FileExistsError(
                f"{path}: this file is not an earlier explanation, and would be lost; "
                "name another, or delete it"
            )
