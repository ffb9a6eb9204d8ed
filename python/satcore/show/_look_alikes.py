"""Names that differ, although a reader takes them for one."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

# Letters that Unicode's own normalisation keeps apart: Cyrillic, Greek and others, by their twin.
_TWINS = {
    **dict(zip("АВЕЅІӀЈКМНОРԚСТУҮХԜ", "ABESIIJKMHOPQCTYYXW", strict=True)),
    **dict(zip("асԁеһіјӏорԛѕѵԝху", "acdehijlopqsvwxy", strict=True)),
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧϜοϳνρ", "ABEZHIKMNOPTYXFojvp", strict=True)),
    **dict(zip("ГПФфкĸƩɸɛɑ∆", "ΓΠΦφκκΣφεaΔ", strict=True)),
    **dict(zip("ɡօոսᴏ", "gonuo", strict=True)),
    **dict.fromkeys("′’‘ʼʹ", "'"),
    **dict.fromkeys("‐‒–−", "-"),
}
# The invisible characters that are not in the category Cf: selectors, fillers and a joiner.
_INVISIBLE = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]"
)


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


def look_alikes(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name that looks like an earlier one, with a sentence that tells the two apart."""
    first: dict[str, str] = {}
    for name in names:
        twin = first.setdefault(
            name if name.isalnum() and name.isascii() else appearance(name), name
        )
        if twin != name:
            yield name, f"{spelled_out(twin)} and {spelled_out(name)} look alike, but are two names"


def spelled_out(name: str) -> str:
    return repr(name) if name.isascii() else f"{name!r} ({ascii(name)[1:-1]})"
