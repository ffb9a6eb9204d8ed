"""Names that differ, although a reader takes them for one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

# Letters that Unicode's own normalisation keeps apart: Cyrillic, Greek and others, by their twin.
_TWINS = {
    **dict(zip("АВЕЅІӀЈКМНОРԚСТУҮХԜ", "ABESIIJKMHOPQCTYYXW", strict=True)),
    **dict(zip("асԁеһіјӏорԛѕѵԝху", "acdehijlopqsvwxy", strict=True)),
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧϜοϳ", "ABEZHIKMNOPTYXFoj", strict=True)),
    **dict(zip("ГПФфкĸƩɸɛɑ∆", "ΓΠΦφκκΣφεaΔ", strict=True)),
    **dict(zip("ɡօոսᴏ", "gonuo", strict=True)),
    **dict.fromkeys("′’‘ʼʹ", "'"),
    **dict.fromkeys("‐‒–−", "-"),
}
# The invisible characters that are not in the category Cf: selectors, fillers and a joiner.
_INVISIBLE = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]"
)
_SUBSCRIPT = re.compile(r"_\{(\w+)\}|_?([₀-₉]+)")
_UNUSUAL = re.compile("[^!-z]")


def plain_spelling(name: str) -> str:
    """What the ways to type one name have in common.

    >>> {plain_spelling(name) for name in ["p_1'", "𝑝₁′", "ｐ_{1}'"]}
    {"p_1'"}
    """
    name = _SUBSCRIPT.sub(lambda x: "_" + unicodedata.normalize("NFKC", x[1] or x[2]), name)
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", "".join(map(_as_typed, name))))


def _as_typed(character: str) -> str:
    """Mathematics sets any letter in italics. Bold ones, ℝ and ϕ may be symbols of their own."""
    if character.isascii():
        return character
    if unicodedata.category(character) == "Cf":
        return ""
    tag, title = unicodedata.decomposition(character)[:5], unicodedata.name(character, "")
    is_italic = title.startswith(("MATHEMATICAL ITALIC", "PLANCK"))
    if (is_italic or tag in ("<wide", "<narr", "<noBr", "<comp")) and "SYMBOL" not in title:
        return unicodedata.normalize("NFKC", character)
    return "'" if character in "′’ʼ" else character


def appearance(name: str) -> str:
    """What look-alikes have in common.

    >>> appearance("𝑝") == appearance("р") == "p"
    True
    """
    if not name.isascii():
        name = "".join(map(_plain, name))
        name = _INVISIBLE.sub("", unicodedata.normalize("NFD", name))
    return " ".join(re.sub(r"_\{(\w+)\}", r"_\1", name).split())


def _plain(character: str) -> str:
    if unicodedata.category(character) == "Cf":
        return ""
    if unicodedata.decomposition(character).startswith("<super>"):  # x¹ is not x₁
        return character
    return "".join(_TWINS.get(part, part) for part in unicodedata.normalize("NFKD", character))


def are_ordinary(names: Collection[str]) -> bool:
    """Whether all are ASCII without spaces or braces, so that no two can look alike."""
    return not _UNUSUAL.search("".join(names))


def look_alikes(names: Collection[str]) -> list[str]:
    """The names that share their plain spelling or their appearance with another."""
    if are_ordinary(names):
        return []
    keys = {name: _keys(name) for name in names}
    shared = Counter(key for pair in keys.values() for key in pair)
    return [name for name, pair in keys.items() if any(shared[key] > 1 for key in pair)]


def _keys(name: str) -> set[str]:
    return {plain_spelling(name), appearance(name)} if _UNUSUAL.search(name) else {name}


def needing_escapes(names: Collection[str]) -> list[str]:
    """The names that a printer must spell out, so that they read back as themselves."""
    return [] if are_ordinary(names) else list(filter(_UNUSUAL.search, look_alikes(names)))


def spelled_out(name: str) -> str:
    return repr(name) if name.isascii() else f"{name!r} ({ascii(name)[1:-1]})"
