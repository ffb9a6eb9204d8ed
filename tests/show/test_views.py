import html
import sys
from xml.etree import ElementTree

import pytest

from satcore import LimitError
from satcore.show import View
from satcore.show._graph import Arc, Graph, Node
from satcore.show._table import Table
from satcore.show._tree import Branch, Tree

AWKWARD = ['"];x[', "<b>&amp;</b>", r"\N\G\n\\", "]]>", "a\\", "$x_1$ %{}#~^", "雨", "&#65;"]


class Showing(View):
    def __init__(self, layout):
        self._layout = lambda: layout


def views(name):
    layouts = [
        Table([name], [[name]], caption=[name], marked=[0]),
        Tree([Branch(0, name, name), Branch(1, "leaf", arc=name)]),
        Graph([Node(name, group=0), Node("other")], [Arc(0, 1, name)], groups=[name]),
    ]
    return [*map(Showing, layouts)]


def svg_texts(path):
    texts = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return [text.text.strip() for text in texts]


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text_in_pictures(name, tmp_path):
    for view in views(name):
        view.save(tmp_path / "view.svg")
        assert svg_texts(tmp_path / "view.svg").count(name) == 3


@pytest.mark.parametrize("name", AWKWARD)
def test_names_stay_text_in_html(name, tmp_path):
    views(name)[0].save(tmp_path / "table.html")
    assert (tmp_path / "table.html").read_text("utf-8").count(f">{html.escape(name)}<") == 3


def test_names_stay_text_in_latex(tmp_path):
    Showing(Table(["¬φ"], [[r"[\input{a_b}&%"]])).save(tmp_path / "table.tex")
    lines = (tmp_path / "table.tex").read_text().splitlines()
    assert lines[1] == r"\ensuremath{\neg}\ensuremath{\phi} \\"
    assert lines[3] == r"{[}\ensuremath{\backslash}input\{a\_b\}\&\% \\"


def test_control_characters_are_spelled_out(tmp_path):
    for view in views("a\n\x1b\0\ud800"):
        assert r"a\n\x1b\x00\ud800" in str(view)
        view.save(tmp_path / "view.svg")
        assert r"a\n\x1b\x00\ud800" in svg_texts(tmp_path / "view.svg")


def test_empty_labels_and_tables_draw(tmp_path):
    for view in [*views(""), Showing(Table(["p"], [])), Showing(Graph([]))]:
        view.save(tmp_path / "view.png")
        assert (tmp_path / "view.png").read_bytes().startswith(b"\x89PNG")


def test_wide_characters_keep_columns_aligned():
    assert str(Table(["雨", "b"], [["1", "0"]])).splitlines() == ["雨  b", "─────", "1   0"]


def test_a_deep_tree_prints_in_linear_space_and_refuses_to_be_drawn(tmp_path):
    tree = Showing(Tree([Branch(depth, "¬") for depth in range(5_000)]))
    assert str(tree).endswith("[depth 4999] ¬")
    assert len(str(tree)) < 200 * 5_000
    assert "n4998 -> n4999" in tree.to_dot()
    with pytest.raises(LimitError, match=r"\.dot instead"):
        tree.save(tmp_path / "tree.svg")
    assert list(tree._repr_mimebundle_()) == ["text/plain"]


def test_a_failed_save_leaves_everything_as_it_was(tmp_path):
    tree = views("p")[1]
    (tmp_path / "tree.tex").write_text("precious")
    (tmp_path / "folder.txt").mkdir()
    with pytest.raises(ValueError, match=r"use \.txt, \.dot"):
        tree.save(tmp_path / "tree.tex")
    with pytest.raises(OSError, match=r"folder\.txt"):
        tree.save(tmp_path / "folder.txt")
    with pytest.raises(FileNotFoundError, match="absent"):
        tree.save(tmp_path / "absent" / "tree.txt")
    assert (tmp_path / "tree.tex").read_text() == "precious"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["folder.txt", "tree.tex"]


def test_notebooks_get_html_or_svg_and_text_without_the_extra(monkeypatch, tmp_path):
    table, tree, _ = views("p")
    assert "<table" in table._repr_mimebundle_()["text/html"]
    assert "<svg" in tree._repr_mimebundle_()["image/svg+xml"]
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    assert tree._repr_mimebundle_() == {"text/plain": str(tree)}
    with pytest.raises(ImportError, match=r"pip install \"\.\[draw\]\""):
        tree.save(tmp_path / "tree.png")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_saving_over_a_file_keeps_its_mode(mode, tmp_path):
    path = tmp_path / "table.txt"
    path.touch()
    path.chmod(mode)
    views("p")[0].save(path)
    assert path.read_text("utf-8").startswith("p\n")
    assert path.stat().st_mode & 0o777 == mode
