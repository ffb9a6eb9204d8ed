"""Directed graphs, and the one visual style that all pictures share."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from satcore.show._escape import for_dot, plain, width

NodeLook = Literal["plain", "given", "choice", "good", "bad", "text"]
ArcLook = Literal["plain", "dashed", "red", "blue"]

# Looks differ in shape or stroke as well as in colour, so that a grey print loses nothing.
_NODE_LOOKS: dict[NodeLook, str] = {
    "plain": "",
    "given": 'style=filled, fillcolor="#eceff3"',
    "choice": 'style=filled, color="#1f5fa8", fillcolor="#dfecfb", penwidth=2.2',
    "good": 'color="#1b7a3d", fillcolor="#dff3e4", peripheries=2',
    "bad": "shape=octagon, style=filled, margin=0, "
    'color="#b3261e", fillcolor="#fbe3e0", penwidth=2',
    "text": 'style="", penwidth=0, fontsize=12, height=0, margin=0.03',
}
_ARC_LOOKS: dict[ArcLook, str] = {
    "plain": "",
    "dashed": "style=dashed",
    "red": 'color="#b3261e", style=dashed, penwidth=2.2',
    "blue": 'color="#1f5fa8:invis:#1f5fa8"',
}
# Verdana has nearly the widths of DejaVu Sans, so an SVG fits its boxes on any system.
_FONT = 'fontname="DejaVu Sans,Verdana,sans-serif", fontcolor="#1c2128"'
DOT_START = f"""digraph {{
  graph [{_FONT}, fontsize=12, pad=0.2, nodesep=0.3, ranksep=0.38];
  node [{_FONT}, fontsize=14, shape=box, style="rounded,filled", color="#57606a", \
fillcolor=white, width=0.45, height=0.38, margin="0.12,0.05"];
  edge [{_FONT}, fontsize=12, color="#57606a", arrowsize=0.7];
"""
_FRAME = 'graph [style="rounded,dashed", color="#8c959f", margin=12, labeljust=l]'
_MAX_LABEL_LINES = 12


class Node(NamedTuple):
    """A box with a label and, in small print, a note.

    Nodes of one `group` share a frame; those of one `rank` in it stand side by side.

    >>> Node("p", look="good").label
    'p'
    """

    label: str
    note: str = ""
    look: NodeLook = "plain"
    group: int | None = None
    rank: int | None = None


class Arc(NamedTuple):
    """An arrow between two nodes, given by their indices.

    >>> Arc(0, 1, "if p").target
    1
    """

    source: int
    target: int
    label: str = ""
    look: ArcLook = "plain"


@dataclass(frozen=True)
class Graph:
    """Nodes and arcs. `groups` has the title of each frame, and `caption` the lines underneath.

    >>> print(Graph([Node("rain"), Node("wet")], [Arc(0, 1)]))
    rain  → wet
    wet
    """

    nodes: Sequence[Node]
    arcs: Sequence[Arc] = ()
    groups: Sequence[str] = ()
    caption: Sequence[str] = ()
    sideways: bool = False

    def _size(self) -> int:
        return len(self.nodes) + len(self.arcs)

    def _members(self) -> dict[int | None, list[int]]:
        members: dict[int | None, list[int]] = {}
        for index, node in enumerate(self.nodes):
            members.setdefault(node.group, []).append(index)
        return members

    def __str__(self) -> str:
        labels = [plain(node.label) for node in self.nodes]
        targets: list[list[str]] = [[] for _ in labels]
        for arc in self.arcs:
            targets[arc.source].append(labels[arc.target] + f" ({arc.label})" * bool(arc.label))
        column = max(map(width, labels), default=0)
        lines = []
        for group, indices in self._members().items():
            if group is not None:
                lines.append(self.groups[group])
            for index in indices:
                start = "  " * (group is not None) + labels[index]
                if targets[index]:
                    start += f"{' ' * (column - width(labels[index]))}  → "
                lines.append(start + ", ".join(targets[index]))
        return "\n".join(map(plain, [*lines, *self.caption]))

    def _dot(self, *settings: str) -> str:
        lines = [*settings, *["rankdir=LR", "ranksep=0.6", "nodesep=0.4"] * self.sideways]
        if self.caption:
            lines.append(dot_caption(self.caption))
        for group, indices in self._members().items():
            statements = [_dot_node(index, self.nodes[index]) for index in indices]
            ranks: dict[int, list[str]] = {}
            for index in indices:
                if (rank := self.nodes[index].rank) is not None:
                    ranks.setdefault(rank, []).append(f"n{index}")
            statements += [f"{{ rank=same; {'; '.join(names)} }}" for names in ranks.values()]
            if group is None:
                lines += statements
            else:
                title = f"label=<{dot_lines([self.groups[group]], 70) or ' '}>"
                body = "".join(f"    {each};\n" for each in (title, _FRAME, *statements))
                lines.append(f"subgraph cluster_{group} {{\n{body}  }}")
        lines += map(_dot_arc, self.arcs)
        return DOT_START + "".join(f"  {line};\n" for line in lines) + "}\n"


def dot_lines(paragraphs: Iterable[str], columns: int) -> str:
    """Wrapped and escaped text for a label, cut short where it would swamp the picture."""
    lines = []
    for text in paragraphs:
        line = plain(text[: 2 * columns * _MAX_LABEL_LINES])
        if len(line) <= columns:
            lines.append(line)
        else:
            lines += textwrap.wrap(line, columns, max_lines=_MAX_LABEL_LINES, placeholder=" …")
    return "<br/>".join(map(for_dot, lines))


def dot_caption(lines: Sequence[str]) -> str:
    cell = f"<td>{dot_lines(lines, 80) or ' '}</td>"
    return f'label=<<table border="0" cellpadding="8"><tr>{cell}</tr></table>>'


def _dot_node(index: int, node: Node) -> str:
    label = dot_lines([node.label], 48) or " "
    if note := dot_lines([node.note], 48):
        small = f'<font point-size="10" color="#424a53">{note}</font>'
        rows = f"<tr><td>{label}</td></tr><tr><td>{small}</td></tr>"
        label = f'<table border="0" cellspacing="0" cellpadding="1">{rows}</table>'
    return f"n{index} [{', '.join(filter(None, [f'label=<{label}>', _NODE_LOOKS[node.look]]))}]"


def _dot_arc(arc: Arc) -> str:
    label = dot_lines([arc.label], 32)
    attributes = ", ".join(filter(None, [label and f"label=< {label} >", _ARC_LOOKS[arc.look]]))
    return f"n{arc.source} -> n{arc.target}" + f" [{attributes}]" * bool(attributes)
