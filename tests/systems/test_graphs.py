from hypothesis import given, settings
from hypothesis import strategies as st

from cwilf.systems.graphs import cycles, reached


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(0, 7), max_size=2), min_size=8, max_size=8))
def test_a_component_is_all_that_a_vertex_leads_to_and_comes_from(rows):
    graph = dict(enumerate(rows))
    later = {vertex: reached(graph, row) for vertex, row in graph.items()}
    both = (frozenset(w for w in later[v] if v in later[w]) for v in graph)
    assert cycles(graph) == [component for component in dict.fromkeys(both) if component]


def test_a_long_path_needs_no_recursion():
    assert cycles({i: [min(i + 1, 20_000)] for i in range(20_001)}) == [{20_000}]
