"""What every explanation can do: print, save and display itself."""

import os
from contextlib import suppress

from satcore._core import write_bytes
from satcore._errors import LimitError, MissingExtraError
from satcore.show._drawing import Drawing
from satcore.show._graph import Graph
from satcore.show._saved import is_redrawn, marked, require_replaceable, suffix_of
from satcore.show._table import Table
from satcore.show._tree import Tree

# Graphviz cannot be interrupted, and its layout time grows faster than the graph.
MAX_DRAWN_PARTS = 2000
_PICKLE_VERSION = 1
_PNG_DPI = 144
_MAX_PNG_PIXELS = 8000


class View:
    """The base of explanations: data that prints, saves as a picture and shows in a notebook.

    >>> import satcore as sc
    >>> isinstance(sc.solve([[1]], explain=True).explanation, View)
    True
    """

    def _layout(self) -> Table | Tree | Graph:
        """What the text shows. A table also gives HTML and LaTeX."""
        raise NotImplementedError

    def _picture(self) -> Table | Tree | Graph | Drawing:
        """What DOT, SVG and PNG show."""
        return self._layout()

    def __str__(self) -> str:
        return str(self._layout())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: print it, or save it to a file>"

    def __getstate__(self) -> tuple[int, dict[str, object]]:
        return _PICKLE_VERSION, vars(self)

    def __setstate__(self, state: tuple[int, dict[str, object]]) -> None:
        if state[0] != _PICKLE_VERSION:
            raise ValueError(f"this satcore cannot read a pickled view of version {state[0]}")
        vars(self).update(state[1])

    def to_dot(self) -> str:
        """The picture in Graphviz's language.

        >>> from satcore.formula import parse, parse_tree
        >>> parse_tree(parse("p | q")).to_dot().splitlines()[0]
        'digraph {'
        """
        return self._picture()._dot()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format that its suffix names, completely or not at all.

        Every view has `.txt`, `.dot` (or `.gv`), `.svg` and `.png`; the last two need the `draw`
        extra and at most 2,000 nodes and arcs, or rows. What prints as a table also has `.html`
        and `.tex` (a `tabular` to `\\input`). It marks the file as satcore's, and replaces only
        such a file, an empty one or a picture; any other is a `FileExistsError`.

        >>> from pathlib import Path
        >>> from satcore.formula import parse, truth_table
        >>> truth_table(parse("p | q")).save("table.tex")
        >>> Path("table.tex").read_text().startswith(r"\\begin{tabular}")
        True
        """
        name = os.fsdecode(path)
        content = self._render(name)
        if not is_redrawn(name, content):
            require_replaceable(name)
        write_bytes(name, marked(name, content))

    def _render(self, path: str) -> bytes:
        suffix = suffix_of(path)
        if suffix == ".txt":
            return f"{self}\n".encode()
        if suffix in (".dot", ".gv"):
            return self.to_dot().encode()
        if suffix in (".svg", ".png"):
            return _draw(self._picture(), suffix[1:])
        suffixes = ".txt, .dot, .svg or .png"
        if isinstance(table := self._layout(), Table):
            page = drawing if isinstance(drawing := self._picture(), Drawing) else table
            if suffix in (".html", ".htm"):
                head = f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>{type(self).__name__}'
                return f"{head}</title>\n{page._html()}".encode()
            if suffix == ".tex":
                return page._latex().encode()
            suffixes = f".html, .tex, {suffixes}"
        raise ValueError(f"cannot save this explanation as {path!r}: use {suffixes}")

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        bundle = {"text/plain": str(self)}
        picture = self._picture()
        if not isinstance(picture, Table):
            # Without the extra, or with too much to draw, the text stands in.
            with suppress(ImportError, LimitError):
                bundle["image/svg+xml"] = _draw(picture, "svg").decode()
        elif picture._size() <= MAX_DRAWN_PARTS:
            bundle["text/html"] = picture._html()
        return bundle


def _draw(picture: Table | Tree | Graph | Drawing, image_format: str) -> bytes:
    if image_format == "svg" and isinstance(picture, Drawing):
        return picture._svg().encode()
    if picture._size() > MAX_DRAWN_PARTS:
        raise LimitError(
            f"a picture of {picture._size():,} parts is past the limit of {MAX_DRAWN_PARTS:,}; "
            "save it as .txt or .dot instead"
        )
    try:
        import pygraphviz  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError as error:
        raise MissingExtraError.of("draw", f"drawing {image_format.upper()}") from error
    graph = pygraphviz.AGraph(string=picture._dot())
    if image_format == "png":
        inches = _MAX_PNG_PIXELS // _PNG_DPI
        graph.graph_attr.update(dpi=_PNG_DPI, size=f"{inches},{inches}")
    return bytes(graph.draw(format=image_format, prog="dot"))
