"""The public interface as the text of docs/reference.md. Run this file to write that page again."""

import inspect
from importlib import import_module
from pathlib import Path

from satcore.cli._parser import build_parser

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
MODULES = [
    "satcore",
    *(f"satcore.{name}" for name in ("formula", "clauses", "procedures", "show")),
    *(f"satcore.compat.{name}" for name in ("cpmpy", "pycosat", "sympy", "pysat")),
    *(f"satcore.compat.pysat.{name}" for name in ("formula", "card", "pb", "engines")),
    *(f"satcore.compat.pysat.examples.{name}" for name in ("rc2", "hitman", "musx", "lbx")),
]
NOT_MADE_BY_USERS = ("Encoding", "Formula", "SolverNames", "Status", "View")
INTRODUCTION = """\
# Reference

Every public name, with its signature. `help()` gives each one's details and an example.
These names, their arguments and the [exit codes](command-line.md#exit-status) keep working in later
releases. Whatever is not listed here or described in this manual is private.
"""


def signature(value):
    try:
        parameters = list(inspect.signature(value).parameters.values())
    except (TypeError, ValueError):
        return ""
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "cls")]
    return str(inspect.Signature(bare))


def members(cls):
    hidden = [base for base in cls.__bases__ if base.__name__ in ("Stored", "Timed", "Propagating")]
    for name, member in sorted({k: v for x in (*hidden, cls) for k, v in vars(x).items()}.items()):
        if not name.startswith("_"):
            yield name, member if isinstance(member, property) else getattr(cls, name)


def public():
    """The module, the name and the value of everything public, each once."""
    seen = set()
    for module in map(import_module, MODULES):
        for name in sorted(module.__all__, key=str.lower):
            value = getattr(module, name)
            if (name, id(value)) not in seen:
                seen.add((name, id(value)))
                yield module.__name__, name, value
                is_opened = isinstance(value, type) and name != "SolverNames"
                for member_name, member in members(value) if is_opened else ():
                    yield module.__name__, f"{name}.{member_name}", member


def describe(name, value):
    is_documented = callable(value) or inspect.isroutine(value) or isinstance(value, property)
    summary = ((value.__doc__ if is_documented else "") or "").strip().split("\n\n")[0]
    is_plain = not callable(value) or name in NOT_MADE_BY_USERS
    heading = f"- `{name}{'' if is_plain else signature(value)}`"
    return f"{heading}: {' '.join(summary.split())}" if summary else heading


def commands():
    (choice,) = (action for action in build_parser()._actions if action.dest == "command")
    for name, parser in choice.choices.items():
        words = (", ".join(a.option_strings) or a.metavar for a in parser._actions[1:])
        yield f"- `satcore {name}`: {'; '.join(f'`{word}`' for word in words) or 'no arguments'}"


def render():
    lines, current = [INTRODUCTION], None
    for module, name, value in public():
        if module != current:
            lines += [*([""] if current else []), f"## {module}", ""]
            current = module
        lines.append("  " * ("." in name) + describe(name, value))
    return "\n".join([*lines, "", "## Commands", "", *commands(), ""])


if __name__ == "__main__":
    PAGE.write_text(render(), "utf-8")
