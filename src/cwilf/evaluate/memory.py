"""Where the arrays of a network lie in memory, at each length."""

from array import array
from collections.abc import Sequence

from cwilf.evaluate.code import PRIMES
from cwilf.evaluate.nests import Array
from cwilf.evaluate.network import Edge, Network
from cwilf.systems.weight import ONE


class Memory:
    """Gives out cells, and rows of the table that say where an array starts at each length.

    If some lengths are computed up to `ahead` too early, each array is kept that much longer.
    """

    def __init__(self, network: Network, n: int, in_place: Sequence[Edge], ahead: int = 0) -> None:
        self.network, self.n, self.cells = network, n, PRIMES + 1
        self.in_place = {edge.target: edge for edge in in_place}
        self.starts = array("q")
        self._margin = max((edge.lag for edge in network.edges), default=0)
        weights = dict.fromkeys([ONE, *(edge.weight for edge in network.edges)])
        self.weights = {weight: self.allot(1) for weight in weights}
        self.binomial_rows = 1 + max((m.entries for e in network.edges for m in e.moves), default=0)
        self.binomials = self.allot(self.binomial_rows * (n + 1))
        self.totals = self.allot(len(network.totals) * (n + 1))
        self._total_number = {node: number for number, node in enumerate(network.totals)}
        self.rows = [
            self._ring(node, depth if node in self.in_place else depth - -ahead // network.period)
            for node, depth in enumerate(network.depths(in_place))
        ]
        self._shared: dict[str, tuple[int, int]] = {}  # by purpose: the start and the size
        self._scratch_rows: dict[tuple[range, int], int] = {}

    def allot(self, cells: int) -> int:
        """The first of so many new cells."""
        self.cells += cells
        return self.cells - cells

    def shared(self, purpose: str, cells: int) -> int:
        """Cells that one nest, or one edge, uses at a time."""
        start, size = self._shared.get(purpose, (0, -1))
        if size < cells:
            self._shared[purpose] = (start := self.allot(cells)), cells
        return start

    def array_of(self, node: int, lag: int = 0) -> Array:
        """The node's array of the length that is so much below the present one."""
        return Array(self.rows[node], self.network.nodes[node].base).shifted(-lag)

    def scratch(self, edge: Edge, cells: int) -> Array:
        """An array that exists just when the edge's source does, with the same bound."""
        lengths, start = key = (
            self.network.lengths(edge.source, self.n),
            self.shared("scratch", cells),
        )
        if key not in self._scratch_rows:
            self._scratch_rows[key] = self._row(lengths, [start] * len(lengths))
        return self.array_of(edge.source)._replace(row=self._scratch_rows[key]).shifted(-edge.lag)

    def _row(self, lengths: range, starts: Sequence[int]) -> int:
        """Add a row to the table. A margin before it lets an edge look back past length 0."""
        row = len(self.starts) + self._margin
        self.starts.frombytes(bytes(8 * (self._margin + self.n + 1)))
        if lengths:
            entries = slice(row + lengths[0], row + lengths[-1] + 1, lengths.step)
            self.starts[entries] = array("q", starts)
        return row

    def _ring(self, node: int, depth: int) -> int:
        """The arrays of a node take turns in `depth` slots. A total has a cell for each length."""
        lengths = self.network.lengths(node, self.n)
        if node in self._total_number:
            start = self.totals + self._total_number[node] * (self.n + 1)
            return self._row(
                lengths, range(start + lengths.start, start + lengths.stop, lengths.step)
            )
        slots = [self.allot(self.network.cells(node, self.n)) for _ in lengths[:depth]]
        return self._row(lengths, (slots * (len(lengths) // depth + 1))[: len(lengths)])
