"""Names in quotes, as formulas and set notation both write them."""

import re


def quote(name: str, *, ascii_only: bool = False, exact: bool = False) -> str:
    """An `exact` name has escapes for all that could make it look like another."""

    def escape(character: str) -> str:
        if character in '"\\':
            return "\\" + character
        if "!" <= character <= "z" or (
            not exact and character.isprintable() and (character.isascii() or not ascii_only)
        ):
            return character
        return f"\\u{{{ord(character):x}}}"

    return '"' + "".join(map(escape, name)) + '"'


def unquote(quoted: str) -> str:
    """A backslash that starts no escape stays."""

    def unescape(match: re.Match[str]) -> str:
        return match[2] or chr(int(match[1], 16))

    escapes = r"""\\u\{((?i:(?:10|[0-9a-f])?[0-9a-f]{1,4}))\}|\\(["'\\])"""
    return re.sub(escapes, unescape, quoted[1:-1])
