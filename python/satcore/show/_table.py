"""Tables of text."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from satcore.show._escape import for_html, for_latex, plain, width
from satcore.show._graph import DOT_START, dot_caption, dot_lines

_ALIGNMENTS = {"l": "left", "c": "center", "r": "right"}
# One very long cell does not push the rest of every row off the screen.
_MAX_COLUMN = 100
_MARK = "#dff3e4"


@dataclass(frozen=True)
class Table:
    """Rows of text under a header, with the lines of `caption` underneath.

    `align` has a letter for each column (`l`, `c` or `r`; by default `l`), and `|` where a rule
    goes between two. The `marked` rows are bold, except in plain text.

    >>> print(Table(["p", "¬p"], [["0", "1"], ["1", "0"]], align="c|r"))
    p │ ¬p
    ──┼───
    0 │  1
    1 │  0
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""
    caption: Sequence[str] = ()
    marked: Collection[int] = ()

    def _size(self) -> int:
        return len(self.rows)

    def _columns(self) -> list[tuple[str, bool]]:
        """Each column's letter, and whether a rule stands before it."""
        align = self.align or "l" * len(self.header)
        return [
            (letter, index > 0 and align[index - 1] == "|")
            for index, letter in enumerate(align)
            if letter != "|"
        ]

    def __str__(self) -> str:
        rows = [[plain(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [min(max(map(width, cells)), _MAX_COLUMN) for cells in zip(*rows, strict=True)]
        columns = self._columns()
        gaps = [" │ " if ruled else "  " * (i > 0) for i, (_, ruled) in enumerate(columns)]
        lines = []
        for row in rows:
            line = ""
            for cell, size, gap, (letter, _) in zip(row, widths, gaps, columns, strict=True):
                spare = size - width(cell)
                before = {"l": 0, "c": spare // 2, "r": spare}[letter]
                line += f"{gap}{' ' * before}{cell}{' ' * (spare - before)}"
            lines.append(line.rstrip())
        rule = "".join(gap + " " * size for gap, size in zip(gaps, widths, strict=True))
        lines.insert(1, rule.replace(" ", "─").replace("│", "┼"))
        return "\n".join([*lines, *map(plain, self.caption)])

    def _html(self) -> str:
        styles = [
            f"padding:.2em .7em;text-align:{_ALIGNMENTS[letter]}" + ";border-left:1px solid" * ruled
            for letter, ruled in self._columns()
        ]

        def row_of(cells: Sequence[str], tag: str, style: str) -> str:
            content = "".join(
                f'<{tag} style="{cell_style}">{for_html(cell)}</{tag}>'
                for cell, cell_style in zip(cells, styles, strict=True)
            )
            return f'<tr style="{style}">{content}</tr>' if style else f"<tr>{content}</tr>"

        marked = set(self.marked)
        bold = f"font-weight:bold;background:{_MARK};color:#1c2128"
        # The classes keep a notebook from typesetting a name with dollar signs in it.
        lines = ['<table class="tex2jax_ignore mathjax_ignore" style="border-collapse:collapse">']
        if self.caption:
            caption = "<br>".join(map(for_html, self.caption))
            lines.append(f'<caption style="caption-side:bottom">{caption}</caption>')
        lines.append(f"<thead>{row_of(self.header, 'th', 'border-bottom:1px solid')}</thead>")
        lines += [row_of(row, "td", bold * (i in marked)) for i, row in enumerate(self.rows)]
        return "\n".join([*lines, "</table>\n"])

    def _latex(self) -> str:
        def row_of(cells: Sequence[str], bold: bool = False) -> str:
            shape = r"\textbf{{{}}}" if bold else "{}"
            return " & ".join(shape.format(for_latex(cell)) for cell in cells) + r" \\"

        marked = set(self.marked)
        columns = "".join("|" * ruled + letter for letter, ruled in self._columns())
        lines = [rf"\begin{{tabular}}{{{columns}}}", row_of(self.header), r"\hline"]
        lines[-1] += r"\rule{0pt}{2.6ex}%" * bool(self.rows)  # keeps braces off the rule
        lines += [row_of(row, index in marked) for index, row in enumerate(self.rows)]
        lines.append(r"\end{tabular}")
        lines += [rf"\par\smallskip {for_latex(line)}" for line in self.caption]
        return "\n".join(lines) + "\n"

    def _dot(self) -> str:
        columns = self._columns()

        def row_of(cells: Sequence[str], bold: bool, fill: str) -> str:
            content = ""
            for cell, (letter, ruled) in zip(cells, columns, strict=True):
                text, side = dot_lines([cell], 72) or " ", _ALIGNMENTS[letter]
                content += "<vr/>" * ruled + f'<td align="{side}" balign="{side}" bgcolor="{fill}">'
                content += f"<b>{text}</b></td>" if bold else f"{text}</td>"
            return f"<tr>{content}</tr>"

        marked = set(self.marked)
        lines = [row_of(self.header, False, "#eceff3") + "<hr/>" * bool(self.rows)]
        for index, row in enumerate(self.rows):
            lines.append(row_of(row, index in marked, _MARK if index in marked else "white"))
        body = "\n    ".join(lines)
        caption = f"  {dot_caption(self.caption)};\n" * bool(self.caption)
        return (
            f'{DOT_START}{caption}  table [shape=plain, style="", label=<'
            f'<table border="1" cellborder="0" cellspacing="0" cellpadding="6">\n    {body}\n'
            "  </table>>];\n}\n"
        )
