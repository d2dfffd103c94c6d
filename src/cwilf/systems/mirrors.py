"""Find the states that are mirror images of each other, in a system that tracks one entry."""

from cwilf.systems.system import System


def mirror_images(system: System) -> dict[int, int]:
    """For one state of each pair, the other. Their arrays are the same, read from opposite ends.

    That holds, by induction on the length, if the pairing turns each seed and each transition into
    one with the same weight and the reversed interleaving. A set that is its own complement, such
    as {123, 321}, has such a pairing.
    """
    if any(state.tracked != 1 for state in system.states) or len(system.seeds) != 1:
        return {}
    ((start, gaps, _),) = system.seeds
    ways = [{(t.interleaving, t.weight): t.target for t in row} for row in system.outgoing]
    if gaps != gaps[::-1] or sum(map(len, ways)) < len(system.transitions):
        return {}
    image, reached = {start: start}, [start]
    for state in reached:  # it grows as it is read
        for (interleaving, weight), target in ways[state].items():
            other = ways[image[state]].get((interleaving[::-1], weight))
            if target not in image:
                reached.append(target)
            if other is None or image.setdefault(target, other) != other:
                return {}
    if any(image.get(other) != state for state, other in image.items()):
        return {}
    varying = (state for state in image if system.invariants[state] == (None, None))
    return {state: image[state] for state in varying if image[state] < state}
