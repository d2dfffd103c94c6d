"""Names that have moved to `cwilf.render.figures`."""

from cwilf.render.figures import DRAWN, GRID, hasse_diagram, overlap, plot, poset, scatter

__all__ = ["DRAWN", "GRID", "hasse_diagram", "overlap", "plot", "poset", "scatter"]
