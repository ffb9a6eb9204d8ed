"""An error as the command tells it. The library advises in Python, and the command in flags."""

import re

_TRANSLATIONS = [
    (r"sample\(\.\.\., exact=False\)", "`satcore sample --inexact`"),
    (r"; in Python, [^;]*", ""),
    (r"\btseitin\(\)", "--to tseitin"),
    (r"\bsolve\(\), models\(\) or count_models\(\)", "--method cdcl"),
    (r"\bsolve\(\)", "`satcore solve`"),
    (r"raise the limit, or use simplify\(\) or", "leave out --minimal, and use"),
    (r"\blimit=(?=\d)", "the limit of "),
    (r"\b(method|notation)=\"([\w-]+)\"", r"--\1 \2"),
    (r"\bproof=PATH", "--proof PATH"),
    (r"satcore\.read\(path, lenient=True\)", "--lenient"),
    (r"(?<=leave out )explain", "--explain"),
    (r"^the method '([\w-]+)' takes no (\w+); 'cdcl'", r"--method \1 takes no --\2; --method cdcl"),
    (r"^(?:a )?(\w+) and (?:an? )?(\w+) cannot be combined", r"--\1 and --\2 cannot be combined"),
    (r"--executor\b", "--cluster"),
    (r"--projection\b", "projection, by --over or in the file"),
]


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    # Further lines quote the input.
    summary, line_end, excerpt = str(error).partition("\n")
    for python, flags in _TRANSLATIONS:
        summary = re.sub(python, flags, summary)
    return summary + line_end + excerpt or "out of memory"


def with_hint_of_text(error: OSError, argument: str | None) -> OSError:
    """For a FILE that cannot be opened, and that may be meant as a formula."""
    operators = r"[&|^!¬∧∨→↔⊕{=]|->|/\\|\\/|~(?!\w*/)|(?i:\b(?:and|or|not|xor|implies|iff) )"
    if argument is None or not re.search(operators, argument):
        return error
    return OSError(error.errno, f"{error.strerror}; to give a formula, put -e before it", argument)
