"""Choose the method, the symmetry and the tracked entries whose system is cheapest to evaluate."""

from collections.abc import Iterator
from typing import NamedTuple

from cwilf import limits
from cwilf.counting.matrices import Matrices
from cwilf.evaluate import cost
from cwilf.evaluate.layout import network
from cwilf.evaluate.network import Network
from cwilf.patterns.sets import SYMMETRIES, PatternSet, image
from cwilf.systems import interleavings
from cwilf.systems.cluster import cluster_system
from cwilf.systems.positive import positive_system
from cwilf.systems.reduction import reduce_system
from cwilf.systems.separators import with_fewest_tracked
from cwilf.systems.system import Seed, State, System, Transition, Weights
from cwilf.systems.weight import ONE, ZERO
from cwilf.work import costs

_HUGE = 20_000  # letters in a system, past which a derivation takes seconds and one must do
_LARGE = 1_000  # letters, past which a further derivation must promise much
_DOUBT = 100  # how much more
# The cluster system grows with the square of the number of patterns, and the positive one fast with
# their length. Between these sizes and lengths neither is sure to win.
_FEW_PATTERNS, _MANY_PATTERNS = 6, 24
_SHORT_PATTERN, _LONG_PATTERN = 8, 10
_IN_PLACE = 2 / 3  # of the time, since an array that is written over is in the cache already
_WORTH_MATRICES = 10**6  # visits; below this, building a second network takes longer than the first


class Recipe(NamedTuple):
    """How a system is derived."""

    method: str
    symmetry: str
    fewest_tracked: bool = False
    unfolded: bool = False  # and with the states of the integral form, which may be fewer


class Choice(NamedTuple):
    """A system, with all that is derived along with it."""

    recipe: Recipe
    plain: System  # as the method gives it; bounds and the self-check rest on this one
    system: System  # with the same totals, and perhaps fewer tracked entries
    network: Network


def avoiding(patterns: PatternSet) -> Weights:
    """The weights under which only avoiders count."""
    return dict.fromkeys(patterns.condensed().minimal(), ZERO)


def derive(weights: Weights, method: str, symmetry: str = "identity") -> System:
    """The reduced system of a method, for the images of the members under a symmetry.

    >>> from cwilf import parse
    >>> [t.interleaving for t in derive(avoiding(parse("2413")), "cluster").transitions]
    ['NONO', 'xNONn']
    """
    turned = {image(member, symmetry): weight for member, weight in weights.items()}
    return reduce_system((cluster_system if method == "cluster" else positive_system)(turned))


def methods(members: PatternSet, method: str) -> list[str]:
    """The methods worth trying, the likelier first."""
    if method != "auto":
        return [method]
    size, longest = members.size, max(map(len, members.patterns), default=0)
    if size > (limits.CLUSTER_SET_SIZE if longest > _SHORT_PATTERN else _MANY_PATTERNS):
        return ["positive"]
    if longest > _LONG_PATTERN or size == len(members.patterns) == 1:
        return ["cluster"]
    many = members.step_words or size > _FEW_PATTERNS
    return ["positive", "cluster"] if many else ["cluster", "positive"]


def follow(weights: Weights, recipe: Recipe) -> Choice:
    """Derive what a recipe says, with no search."""
    plain = derive(weights, recipe.method, recipe.symmetry)
    smaller = _unfolded if recipe.unfolded else with_fewest_tracked
    system = (smaller(plain) if recipe.fewest_tracked else None) or plain
    return Choice(recipe, plain, system, network(system))


def _unfolded(plain: System) -> System | None:
    """The integral form as a system, with a last state for the terms of the total."""
    from cwilf.systems.unfolding import TOTAL, unfold

    unknowns, separations, _ = unfold(plain)
    states = [State(poset.tracked, (), counted=False) for _, poset in unknowns] + [State(0, ())]
    seeds, transitions = [], []
    for separation in separations:
        for target, letters, weight in separation.terms:
            source, reached = separation.source, len(unknowns) if target == TOTAL else target
            if source is None:
                seeds.append(Seed(reached, interleavings.offsets(letters), weight))
            elif interleavings.new_entries(letters):
                transitions.append(
                    Transition(source, reached, interleavings.normal(letters), weight)
                )
            elif target == TOTAL and weight == ONE and not states[source].counted:
                states[source] = states[source]._replace(counted=True)
            else:  # no transition can keep the length
                return None
    return reduce_system(System(plain.method, tuple(states), tuple(seeds), tuple(transitions)))


def cheaper_matrices(system: System, visits: int, n: int) -> Matrices | None:
    """The matrices of a system of step words, if up to n they take fewer visits than so many."""
    matrices = Matrices.of(system) if visits > _WORTH_MATRICES else None
    return matrices if matrices and matrices.visits(n) < visits else None


def batch_seconds(choice: Choice, n: int) -> float:
    """About the time of one batch of primes up to length n."""
    visits = cost.visits(choice.network, n)
    if matrices := cheaper_matrices(choice.system, visits, n):
        visits = matrices.visits(n)
    seconds = min(visits, costs.FOREVER) * costs.VISIT
    return seconds * _IN_PLACE if cost.in_place(choice.network, n) else seconds


def cheapest(weights: Weights, method: str, n: int, repeats: int = 1, alone: bool = True) -> Choice:
    """The best choice for so many evaluations up to n, searched for as long as the search can pay.

    It tries each method and the reverse, then fewer tracked entries, then the complement. A trial
    is left out if it would take longer than the best job so far.

    A job that is `alone` must also pay for the start of LLVM, or else for the exact evaluator.
    """
    tried: list[tuple[float, Choice]] = []

    def best() -> tuple[float, Choice]:
        return min(tried, key=lambda pair: pair[0])

    def pays(times: float) -> bool:
        """Whether so many derivations like the last one take less time than the best choice."""
        letters = sum(len(t.interleaving) for t in tried[-1][1].plain.transitions)
        letters += sum(map(len, weights))
        price = letters * costs.DERIVE_LETTER * times * (_DOUBT if letters > _LARGE else 1)
        return letters < _HUGE and best()[0] > price

    def attempt(choice: Choice) -> None:
        seconds = batch_seconds(choice, n)
        start = min(seconds * costs.EXACT_VISIT / costs.VISIT, costs.LLVM_START) if alone else 0
        tried.append((start + seconds * repeats, choice))

    images = dict(_images(PatternSet(weights)))
    for symmetry in (name for name in images if "complement" not in name):
        for name in methods(images[symmetry], method):
            if not tried or pays(1):
                attempt(follow(weights, Recipe(name, symmetry)))
    hopeless: set[str] = set()
    for _, choice in sorted(tried, key=lambda pair: pair[0]):
        if choice.recipe.method not in hopeless and pays(costs.SEPARATOR_DERIVATIONS):
            if not (system := with_fewest_tracked(choice.plain)):
                hopeless.add(choice.recipe.method)  # the reverse has the same posets
                continue
            recipe = choice.recipe._replace(fewest_tracked=True)
            attempt(Choice(recipe, choice.plain, system, network(system)))
    for _, choice in list(tried):
        if choice.recipe.fewest_tracked and pays(_DOUBT * costs.SEPARATOR_DERIVATIONS):
            attempt(follow(weights, choice.recipe._replace(unfolded=True)))
    # A complement only mirrors the arrays, which matters when they are large.
    if pays(_DOUBT) and best()[1].system.axes > 1:
        recipe = best()[1].recipe
        mirrored = "complement" if recipe.symmetry == "identity" else "reverse-complement"
        attempt(follow(weights, recipe._replace(symmetry=mirrored)))
    return best()[1]


def _images(members: PatternSet) -> Iterator[tuple[str, PatternSet]]:
    seen = []
    for symmetry in sorted(SYMMETRIES, key=lambda name: "complement" in name):
        if (turned := members.image(symmetry)) not in seen:
            seen.append(turned)
            yield symmetry, turned
