"""The errors that satcore raises besides Python's own."""

_EXCERPT_WIDTH = 100


class SatcoreError(Exception):
    """The base of satcore's own errors.

    >>> issubclass(ParseError, SatcoreError)
    True
    """

    __module__ = "satcore"


class LimitError(SatcoreError):
    """The work would pass a stated size limit. The message names what to use instead.

    >>> issubclass(LimitError, SatcoreError)
    True
    """

    __module__ = "satcore"


class OptionError(ValueError):
    """An option that cannot be honoured."""


class NoModelError(SatcoreError, ValueError):
    """The question has an answer only where there are models."""


class MissingExtraError(SatcoreError, ImportError):
    """An optional dependency is not installed."""

    @classmethod
    def of(cls, extra: str, purpose: str) -> "MissingExtraError":
        return cls(
            f'{purpose} needs the {extra} extra: run pip install ".[{extra}]" in a satcore clone'
        )


class ParseError(SatcoreError, ValueError):
    """Text that cannot be read.

    `line` and `column` count from 1. `source` names the file, and `text` is the faulty line.

    >>> print(ParseError("expected a formula", line=1, column=5, text="p & & q"))
    line 1, column 5: expected a formula
      p & & q
          ^
    """

    __module__ = "satcore"

    def __init__(
        self,
        message: str,
        *,
        line: int,
        column: int,
        source: str | None = None,
        text: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.column = column
        self.source = source
        self.text = text

    def __str__(self) -> str:
        if self.source is None:
            summary = f"line {self.line}, column {self.column}: {self.message}"
        else:
            summary = f"{self.source}:{self.line}:{self.column}: {self.message}"
        return summary + _excerpt(self.text, self.column) if self.text else summary

    def __reduce__(self) -> tuple[object, ...]:
        # The default would call __init__ without its required keywords.
        return type(self).__new__, (type(self), *self.args), {**self.__dict__, "args": self.args}


def _excerpt(line: str, column: int) -> str:
    """The part of `line` around `column`, with a caret below."""
    from unicodedata import combining, east_asian_width

    start = max(0, column - 1 - _EXCERPT_WIDTH // 2) if len(line) > _EXCERPT_WIDTH else 0
    end = start + _EXCERPT_WIDTH
    shown = "".join(char if char.isprintable() else " " for char in line[start:end])
    before = shown.ljust(column - 1 - start)[: column - 1 - start]
    indent = sum(1 + (east_asian_width(char) in "WF") for char in before if not combining(char))
    left, right = "…" * (start > 0), "…" * (end < len(line))
    return f"\n  {left}{shown.rstrip()}{right}\n  {' ' * (len(left) + indent)}^"
