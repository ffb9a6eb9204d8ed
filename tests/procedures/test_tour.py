import doctest
from pathlib import Path
from xml.etree import ElementTree

DOCS = Path(__file__).parents[2] / "docs"


def contents(folder):
    """The words and the arcs of each picture. Coordinates depend on the fonts installed."""
    return {
        path.name: sorted(" ".join(ElementTree.parse(path).getroot().itertext()).split())
        for path in folder.glob("*.svg")
    }


def test_the_tour_reproduces_its_pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    doctest.testfile(str(DOCS / "tour.md"), module_relative=False, encoding="utf-8")
    drawn = contents(tmp_path)
    assert len(drawn) == (DOCS / "tour.md").read_text("utf-8").count("](images/")
    assert drawn.items() <= contents(DOCS / "images").items()
