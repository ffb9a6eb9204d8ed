"""The layout of Karnaugh maps. Five and six variables take two and four maps of four."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from satcore.show._drawing import GREY, INK, Drawing, Label, Loop, Rule, text_width
from satcore.show._table import Table

_GRAY_CODES = [[""], ["0", "1"], ["00", "01", "11", "10"]]
_COLOURS = ["#1f5fa8", "#c2410c", "#1b7a3d", "#8e3bb0", "#9a6a00", "#0b7f8a", "#c2185b", "#57606a"]
_CELL, _CORNER, _MARGIN, _OVERHANG, _LINE = 60, 34, 16, 7, 28
_INSETS = (3, 6, 9, 12)
# Atoms seldom have these names.
_LETTERS = "αβγδεζηθικλμνξπρστφχψω"


class Group(NamedTuple):
    """The cells that match `pattern`, which has 0, 1 or - for each variable."""

    pattern: str
    text: str

    def matches(self, digits: str, start: int = 0) -> bool:
        return all(x in ("-", y) for x, y in zip(self.pattern[start:], digits, strict=False))


@dataclass(frozen=True)
class Map:
    names: Sequence[str]
    cells: str  # by the binary number of the values, the first variable highest
    groups: Sequence[Group]
    title: str

    @property
    def _outer(self) -> int:
        """The first variables choose a map, the next a row, and the last a column."""
        return max(len(self.names) - 4, 0)

    @property
    def _split(self) -> int:
        return (len(self.names) + self._outer) // 2

    def _codes(self) -> tuple[list[str], list[str], list[str]]:
        maps = ["".join(digits) for digits in product("01", repeat=self._outer)]
        return (
            maps,
            _GRAY_CODES[self._split - self._outer],
            _GRAY_CODES[len(self.names) - self._split],
        )

    def _heading(self, start: int, end: int) -> str:
        return ", ".join(self.names[start:end])

    def table(self) -> Table:
        """Letters mark the groups."""
        (maps, rows, columns), count = self._codes(), len(self.names)

        def cell(digits: str) -> str:
            letters = ",".join(_letter(i) for i, x in enumerate(self.groups) if x.matches(digits))
            return self.cells[int(digits or "0", 2)] + f" ({letters})" * bool(letters)

        headings = self._heading(0, self._split), self._heading(self._split, count)
        body = [
            [" ".join(filter(None, start)), *(cell("".join(start) + column) for column in columns)]
            for start in product(maps, rows)
        ]
        legend = [f"({_letter(index)}) {group.text}" for index, group in enumerate(self.groups)]
        header = [" \\ ".join(filter(None, headings)), *columns]
        return Table(header, body, "r|" + "l" * len(columns), [self.title, *legend])

    def drawing(self) -> Drawing:
        maps, rows, columns = self._codes()
        down, across = (
            self._heading(self._outer, self._split),
            self._heading(self._split, len(self.names)),
        )
        titles = [", ".join(map("{} = {}".format, self.names, digits)) for digits in maps]
        before = max(_CORNER, text_width(down, 16) + _CORNER - 6)
        above = _CORNER + 14 + _LINE * bool(self._outer)
        widest = max(_CELL * len(columns), text_width(across, 16), text_width(titles[0], 16))
        step = before + widest + 2 * _MARGIN, above + _CELL * len(rows) + 2 * _MARGIN
        rules: list[Rule] = []
        loops: list[Loop] = []
        labels: list[Label] = []
        insets = self._insets()
        for place, (digits, title) in enumerate(zip(maps, titles, strict=True)):
            x, y = _MARGIN + before + place % 2 * step[0], _MARGIN + above + place // 2 * step[1]
            rules += _grid(x, y, len(rows), len(columns))
            labels += [
                Label(x + widest / 2, y - above + 8, title),
                Label(x - _CORNER + 16, y - _CORNER - 2, across, anchor="start"),
                Label(x - _CORNER + 4, y - 12, down, anchor="end"),
                *self._values(x, y, digits),
            ]
            for index, group in enumerate(self.groups):
                if group.matches(digits):
                    loops += (own := list(self._loops(x, y, index, insets[index])))
                    labels += (_tag(loop, index, insets[index]) for loop in own)
        x, y = min(len(maps), 2) * step[0] + _MARGIN // 2, _MARGIN + above - _LINE // 2
        labels.append(Label(x, y, self.title, anchor="start"))
        for index, group in enumerate(self.groups):
            y += _LINE
            loops.append(Loop(x, y - 11, x + 30, y + 11, _colour(index)))
            labels.append(Label(x + 15, y, _letter(index), 13, colour=_colour(index)))
            labels.append(Label(x + 40, y, group.text, anchor="start"))
        legend = max(
            [text_width(self.title, 16), *(40 + text_width(g.text, 16) for g in self.groups)]
        )
        height = max((len(maps) + 1) // 2 * step[1], y + _LINE)
        return Drawing(
            x + legend + _MARGIN, height, rules, loops, [each for each in labels if each.text]
        )

    def _values(self, x: float, y: float, digits: str) -> Iterator[Label]:
        _, rows, columns = self._codes()
        yield from (
            Label(x + (i + 0.5) * _CELL, y - 15, code, 14) for i, code in enumerate(columns)
        )
        yield from (
            Label(x - 11, y + (i + 0.5) * _CELL, code, 14, "end") for i, code in enumerate(rows)
        )
        for (i, row), (j, column) in product(enumerate(rows), enumerate(columns)):
            cell = digits + row + column
            colour = INK if any(group.matches(cell) for group in self.groups) else GREY
            value = self.cells[int(cell or "0", 2)]
            yield Label(x + (j + 0.5) * _CELL, y + (i + 0.5) * _CELL, value, 20, colour=colour)

    def _insets(self) -> list[int]:
        """Groups that share a cell keep different distances from the lines, as far as they can."""
        insets: list[int] = []
        for group in self.groups:
            taken = [
                inset
                for inset, other in zip(insets, self.groups, strict=False)
                if all(
                    x == y or "-" in (x, y)
                    for x, y in zip(group.pattern, other.pattern, strict=True)
                )
            ]
            insets.append(min(_INSETS, key=taken.count))
        return insets

    def _loops(self, x: float, y: float, index: int, inset: int) -> Iterator[Loop]:
        (_, rows, columns), group = self._codes(), self.groups[index]
        in_rows = [group.matches(code, self._outer) for code in rows]
        in_columns = [group.matches(code, self._split) for code in columns]
        for (top, bottom, upright), (left, right, level) in product(
            _spans(in_rows, inset, "tb"), _spans(in_columns, inset, "lr")
        ):
            yield Loop(x + left, y + top, x + right, y + bottom, _colour(index), upright + level)


def _spans(is_inside: list[bool], inset: int, sides: str) -> list[tuple[float, float, str]]:
    """A group that wraps around has a piece at each end, which is open to the outside."""
    if is_inside == [True, False, False, True]:
        return [
            (-_OVERHANG, _CELL - inset, sides[0]),
            (3 * _CELL + inset, 4 * _CELL + _OVERHANG, sides[1]),
        ]
    first = is_inside.index(True)
    return [(first * _CELL + inset, (first + sum(is_inside)) * _CELL - inset, "")]


def _grid(x: float, y: float, rows: int, columns: int) -> list[Rule]:
    right, bottom = x + columns * _CELL, y + rows * _CELL
    return [
        *(
            Rule(x, y + i * _CELL, right, y + i * _CELL, GREY if 0 < i < rows else INK)
            for i in range(rows + 1)
        ),
        *(
            Rule(x + i * _CELL, y, x + i * _CELL, bottom, GREY if 0 < i < columns else INK)
            for i in range(columns + 1)
        ),
        Rule(x - _CORNER, y - _CORNER, x, y),
    ]


def _tag(loop: Loop, index: int, inset: int) -> Label:
    """The group's letter, so that a grey print loses nothing. Each inset has its own corner."""
    corner = _INSETS.index(inset)
    x = (
        loop.right - 9 - _OVERHANG * ("r" in loop.open)
        if corner % 2
        else loop.left + 9 + _OVERHANG * ("l" in loop.open)
    )
    y = (
        loop.bottom - 9 - _OVERHANG * ("b" in loop.open)
        if corner in (1, 2)
        else loop.top + 9 + _OVERHANG * ("t" in loop.open)
    )
    return Label(x, y, _letter(index), 10, colour=loop.colour)


def _letter(index: int) -> str:
    return _LETTERS[index % len(_LETTERS)] + "′" * (index // len(_LETTERS))


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]
