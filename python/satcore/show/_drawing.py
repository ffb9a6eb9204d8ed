"""Pictures whose parts have fixed places. Lengths are in points, from the top left corner."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from satcore.show._escape import for_dot, for_html, for_latex, plain, width

INK, GREY = "#1c2128", "#8c959f"
_FONTS = "DejaVu Sans,Verdana,sans-serif"
_RADIUS = 11.0
_LATEX_SCALE = 0.62


class Label(NamedTuple):
    """Text whose middle is at the height `y`."""

    x: float
    y: float
    text: str
    size: float = 16
    anchor: Literal["start", "middle", "end"] = "middle"
    colour: str = INK


class Rule(NamedTuple):
    """A line that is level, upright, or falls to the right at 45 degrees."""

    left: float
    top: float
    right: float
    bottom: float
    colour: str = INK


class Loop(NamedTuple):
    """A rounded frame. `open` has `l` or `r`, and `t` or `b`, for the sides that it runs out at."""

    left: float
    top: float
    right: float
    bottom: float
    colour: str
    open: str = ""


def text_width(text: str, size: float) -> float:
    """Enough for ordinary text in the fonts used."""
    return 0.66 * size * width(plain(text))


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    rules: Sequence[Rule]
    loops: Sequence[Loop]
    labels: Sequence[Label]

    def _size(self) -> int:
        return len(self.rules) + len(self.loops) + len(self.labels)

    def _svg(self) -> str:
        size = f'width="{self.width:g}" height="{self.height:g}"'
        # The classes keep a notebook from typesetting a name with dollar signs in it.
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {self.width:g} {self.height:g}" font-family="{_FONTS}" '
            'class="tex2jax_ignore mathjax_ignore">',
            f'<rect {size} fill="white"/>',
        ]
        lines += [
            f'<path d="M{rule.left:g} {rule.top:g}L{rule.right:g} {rule.bottom:g}" '
            f'stroke="{rule.colour}" stroke-linecap="square"/>'
            for rule in self.rules
        ]
        lines += map(_svg_loop, self.loops)
        lines += [
            f'<text x="{x:g}" y="{y + 0.36 * size:g}" font-size="{size:g}" text-anchor="{anchor}" '
            f'fill="{colour}">{for_html(text)}</text>'
            for x, y, text, size, anchor, colour in self.labels
        ]
        return "\n".join([*lines, "</svg>\n"])

    def _html(self) -> str:
        return self._svg()

    def _latex(self) -> str:
        """A `picture`, which needs no package. With `xcolor` it has colours, and with `graphicx`
        it shrinks to fit the line."""
        lines = [
            rf"\begingroup\setlength{{\unitlength}}{{{_LATEX_SCALE}pt}}%",
            r"\def\ink#1{\ifdefined\color\color[rgb]{#1}\fi}%",
            r"\setbox0=\hbox{%",
            rf"\begin{{picture}}({self.width:g},{self.height:g})(0,-{self.height:g})",
        ]
        for left, top, right, bottom, colour in self.rules:
            slope = f"{int(right > left)},{-int(bottom > top)}"
            length = max(right - left, bottom - top)
            lines.append(_put(left, top, colour, rf"\line({slope}){{{length:g}}}"))
        lines.append(r"\thicklines")
        lines += map(_latex_loop, self.loops)
        for x, y, text, size, anchor, colour in self.labels:
            side = {"start": "[l]", "middle": "", "end": "[r]"}[anchor]
            font = r"\tiny" if size < 12 else r"\small" if size < 16 else r"\normalsize"
            lines.append(_put(x, y, colour, rf"\makebox(0,0){side}{{{font} {for_latex(text)}}}"))
        fit = r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\box0}\fi"
        end = rf"\noindent\ifdefined\resizebox{fit}\fi\box0\endgroup"
        return "\n".join([*lines, r"\end{picture}}%", end, ""])

    def _dot(self) -> str:
        lines = [
            "graph [layout=neato, inputscale=72, pad=0.2, outputorder=edgesfirst]",
            f'node [fontname="{_FONTS}", label="", shape=point, width=0, color=none]',
            "edge [dir=none]",
            *self._dot_parts(),
        ]
        return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"

    def _dot_parts(self) -> Iterator[str]:
        for index, (left, top, right, bottom, colour) in enumerate(self.rules):
            yield f'a{index} [pos="{left:g},{-top:g}!"]; b{index} [pos="{right:g},{-bottom:g}!"]'
            yield f'a{index} -> b{index} [color="{colour}"]'
        for index, (left, top, right, bottom, colour, _) in enumerate(self.loops):
            yield (
                f'l{index} [pos="{(left + right) / 2:g},{-(top + bottom) / 2:g}!", shape=box, '
                f"width={(right - left) / 72:.3f}, height={(bottom - top) / 72:.3f}, penwidth=2, "
                f'style="rounded,filled", color="{colour}", fillcolor="{colour}1f"]'
            )
        for index, (x, y, text, size, anchor, colour) in enumerate(self.labels):
            room = text_width(text, size)
            shift, side = {"start": (0.5, "left"), "middle": (0, "center"), "end": (-0.5, "right")}[
                anchor
            ]
            yield (
                f't{index} [pos="{x + shift * room:g},{-y:g}!", shape=none, margin=0, height=0, '
                f'width={room / 72:.3f}, fontsize={size:g}, fontcolor="{colour}", '
                f'label=<{for_dot(text)}<br align="{side}"/>>]'
            )


def _svg_loop(loop: Loop) -> str:
    """A whole frame, seen through a window that cuts off its open sides."""
    left, top, right, bottom, colour, sides = loop
    beyond = [2 * _RADIUS if side in sides else 0 for side in "ltrb"]
    margin = [0 if side in sides else 2 for side in "ltrb"]
    x, y = left - margin[0], top - margin[1]
    across, down = right + margin[2] - x, bottom + margin[3] - y
    return (
        f'<svg x="{x:g}" y="{y:g}" width="{across:g}" height="{down:g}">'
        f'<rect x="{margin[0] - beyond[0]:g}" y="{margin[1] - beyond[1]:g}" rx="{_RADIUS:g}" '
        f'width="{right - left + beyond[0] + beyond[2]:g}" '
        f'height="{bottom - top + beyond[1] + beyond[3]:g}" '
        f'fill="{colour}" fill-opacity=".12" stroke="{colour}" stroke-width="2"/></svg>'
    )


def _latex_loop(loop: Loop) -> str:
    """An open loop is a half or a quarter of an oval whose centre is on the open sides."""
    left, top, right, bottom, colour, sides = loop
    x = left if "l" in sides else right if "r" in sides else (left + right) / 2
    y = top if "t" in sides else bottom if "b" in sides else (top + bottom) / 2
    size = f"{2 * max(x - left, right - x):g},{2 * max(y - top, bottom - y):g}"
    part = sides.translate(str.maketrans("lrtb", "rlbt"))
    return _put(x, y, colour, rf"\oval({size})" + f"[{part}]" * bool(part))


def _put(x: float, y: float, colour: str, content: str) -> str:
    shares = ",".join(f"{byte / 255:.2f}" for byte in bytes.fromhex(colour[1:]))
    return rf"\put({x:g},{-y:g}){{\ink{{{shares}}}{content}}}"
