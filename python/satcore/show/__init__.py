"""Tables, trees and graphs as text, DOT, SVG, PNG, HTML and LaTeX.

Nothing here knows an algorithm. An explanation is a `View` that lays its data out as one of the
three.
"""

from satcore.show._view import View

__all__ = ["View"]
