"""Tables, trees and graphs as text, DOT, SVG, PNG, HTML and LaTeX.

Nothing here knows an algorithm. An explanation is a `View` that lays its data out as one of the
three.

>>> print(Table(["p", "¬p"], [["0", "1"], ["1", "0"]]))
p  ¬p
─────
0  1
1  0
"""

from satcore.show._graph import Arc, Graph, Node
from satcore.show._table import Table
from satcore.show._tree import Branch, Tree
from satcore.show._view import View

__all__ = ["Arc", "Branch", "Graph", "Node", "Table", "Tree", "View"]
