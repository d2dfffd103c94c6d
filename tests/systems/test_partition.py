import random

from hypothesis import given, settings
from hypothesis import strategies as st

from cwilf.systems.partition import alike, numbered, refined


@st.composite
def graphs(draw):
    size = draw(st.integers(1, 12))
    rows = st.lists(st.integers(0, size - 1), max_size=2)
    return [draw(st.integers(0, 1)) for _ in range(size)], [draw(rows) for _ in range(size)]


def by_successors(successors):
    return lambda state, blocks: tuple(blocks[other] for other in successors[state])


@settings(max_examples=200, derandomize=True, deadline=None)
@given(graphs())
def test_blocks_are_those_of_splitting_all_states_in_rounds(graph):
    labels, successors = graph
    signature, blocks = by_successors(successors), numbered(labels)
    for _ in labels:
        blocks = numbered([(block, signature(i, blocks)) for i, block in enumerate(blocks)])
    assert alike(labels, successors, signature) == blocks


@settings(max_examples=100, derandomize=True, deadline=None)
@given(graphs())
def test_refined_numbers_do_not_depend_on_the_order_of_the_states(graph):
    labels, successors = graph
    old = random.Random(0).sample(range(len(labels)), len(labels))
    moved = [[old.index(other) for other in successors[state]] for state in old]
    blocks = refined(labels, successors, by_successors(successors))
    assert refined([labels[i] for i in old], moved, by_successors(moved)) == [
        blocks[i] for i in old
    ]


def test_a_chain_takes_a_linear_number_of_signatures():
    size, asked = 3000, []
    successors = [[i + 1] for i in range(size - 1)] + [[]]

    def signature(state, blocks):
        asked.append(state)
        return by_successors(successors)(state, blocks)

    assert alike([0] * size, successors, signature) == list(range(size))
    assert len(asked) < 3 * size
