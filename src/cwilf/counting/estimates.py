"""What each evaluator would take to carry out a plan. No result depends on these figures.

The times of single operations are in `cwilf.work.costs`.
"""

from math import exp, factorial, lgamma, prod, sqrt

from cwilf.counting.plan import BATCH_BITS, Plan
from cwilf.counting.rows import by_lists
from cwilf.evaluate import cost, exact, renewal
from cwilf.work import costs
from cwilf.work.jobs import Estimate

WIDEST = 8  # primes in a batch
_SEEN = 8  # the length whose terms are counted, to tell how they grow
_SEEN_WINDOW = 4  # with longer windows, that length shows too little
_ONE_WORD = 75  # bits of P_n up to which most coefficients fit in a word, and so need no heap
_ALL_TERMS = 200  # a length whose factorial exceeds any number of terms
_MOST_LOG = 600  # keeps a size within a float


def _name(plan: Plan, evaluator: str, by_matrices: bool = False) -> str:
    system, symmetry = plan.system, plan.recipe.symmetry
    turned = "" if symmetry == "identity" else f" on the {symmetry}"
    shape = "by matrices" if by_matrices else f"axes: {system.axes}"
    return f"{system.method}{turned} (states: {len(system.states)}, {shape}), {evaluator} evaluator"


def _finite(count: int) -> float:
    return float(min(count, costs.FOREVER))


def _slower(bits: int) -> float:
    """By how much longer a bit of so long a number takes to join or print than one of a short."""
    return sqrt(1 + bits / costs.LONG_NUMBER_BITS)


def _finish(plan: Plan, n: int, numbers: int, by_series: bool) -> tuple[float, int]:
    """The seconds and bytes to print so many numbers, perhaps after inverting a series."""
    bits = plan.likely_bits(n)
    seconds = _finite(numbers) * (costs.PRINT_NUMBER + costs.PRINT_BIT * bits * _slower(bits))
    memory = numbers * (costs.PRINT_NUMBER_BYTES + bits * 3 // 4)
    if by_series:
        seconds += plan.series_seconds(n)
        memory += n * bits * (3 + plan.question.grades) // 4
    return seconds, memory


def by_exact_evaluator(plan: Plan, n: int) -> Estimate:
    """The time and the memory of one exact computation, which has no units."""
    question, bits, visits = plan.question, plan.likely_bits(n), cost.visits(plan.network, n)
    polynomial = bool(question.variables or question.rationals)
    if by_lists(plan):
        terms, seconds = 1, visits * (costs.LIST_VISIT + costs.LIST_BIT * bits)
        memory = 2 * visits // max(n, 1) * (costs.LIST_CELL_BYTES + bits // 8)  # for two lengths
    else:
        terms, seconds, memory = _by_dictionaries(plan, n, visits)
    numbers = terms * question.grades * (n + question.variables + 1) // (question.variables + 1)
    finish_seconds, finish_memory = _finish(plan, n, numbers, plan.inverts and not polynomial)
    return Estimate(
        _name(plan, "exact"),
        costs.START + seconds + finish_seconds,
        costs.PROCESS_BYTES + memory + finish_memory,
    )


def _by_dictionaries(plan: Plan, n: int, visits: int) -> tuple[int, float, int]:
    """The terms of P_n, and the seconds and the bytes of `cwilf.evaluate.exact`."""
    question, bits, shape = plan.question, plan.likely_bits(n), plan.likely_shape(n)
    variables, cells = len(shape), cost.cells(plan.network, n)
    # The network shares passes between transitions, and the exact evaluator does not.
    visits *= 1 + len(plan.system.transitions) // max(len(plan.network.edges), 1)
    terms = min(prod(shape), _monomials(plan, n)) if variables > 2 else prod(shape)
    # There are no more terms than permutations, in all the cells together.
    ceiling = factorial(min(n, _ALL_TERMS)) if plan.system.method == "positive" else terms * cells
    terms, held = min(terms, ceiling + 1), min(terms * cells // (variables + 1), 3 * ceiling)
    long = bits > _ONE_WORD or question.rationals
    term = (costs.EXACT_LONG_TERM if long else costs.EXACT_TERM) * (1 + variables / 12)
    term += costs.EXACT_BIT * bits
    visit = costs.EXACT_POLYNOMIAL if variables else costs.EXACT_VISIT
    seconds = _finite(visits) * visit + _finite(visits * held // cells) * term
    term_bytes = costs.EXACT_LONG_TERM_BYTES if long else costs.EXACT_TERM_BYTES
    memory = 2 * (cells * costs.EXACT_CELL_BYTES + held * (term_bytes + variables + bits // 12))
    if plan.inverts and (variables or question.rationals):
        # Most products of a cluster and a count are far smaller than the largest.
        seconds += n * n * (costs.EXACT_VISIT + _finite(terms**2 // 5 ** (variables + 1)) * term)
    return terms, seconds, memory


def _monomials(plan: Plan, n: int) -> int:
    """About how many terms P_n has, if they fill a simplex as those of a short length do."""
    question = plan.question
    start, dimension = min(question.lengths) - 1, float(question.variables)
    if not plan.inverts and start < _SEEN_WINDOW:
        from flint import fmpz_mpoly_ctx

        ring = fmpz_mpoly_ctx.get(("t", question.variables))
        point = [*ring.gens(), *[ring.constant(2)] * len(question.rationals)]
        seen = len(ring.constant(0) + exact.evaluate(plan.system, _SEEN, point)[0][_SEEN])
        kinds = len(set(question.lengths))
        tenths = (tenth / 10 for tenth in range(10 * question.variables * kinds))
        dimension = next((d for d in tenths if _simplex(_SEEN - start, d) >= seen), dimension)
    return _simplex(max(n - start, 0), dimension)


def _simplex(side: int, dimension: float) -> int:
    size = lgamma(side + dimension + 1) - lgamma(side + 1) - lgamma(dimension + 1)
    return round(exp(min(size, _MOST_LOG)))


def best_lanes(plan: Plan, n: int) -> int:
    """The primes of a batch. A blocked nest needs its registers for the rows, so it takes fewer."""
    repeats = prod(plan.likely_shape(n)) * (1 + plan.likely_bits(n) // BATCH_BITS)
    return WIDEST // 2 if cost.is_blocked(plan.network, n, repeats) else WIDEST


def by_tuned_evaluator(
    plan: Plan, n: int, lanes: int | None = None, started: bool = False
) -> Estimate:
    """A unit is a batch of so many primes. If `started`, LLVM is loaded already."""
    question, shape, lanes = plan.question, plan.likely_shape(n), lanes or best_lanes(plan, n)
    points, grades, inverts = prod(shape), question.grades, plan.inverts_residues(n)
    size = points * grades * (n + 1 - min(question.first, n))
    batches = -(-cost.primes_needed(plan.likely_residue_bits(n)) // lanes)
    edges, blocks = len(plan.network.edges), renewal.blocks_for(n)
    if matrices := plan.matrices(n):
        visits, cells = points * matrices.visits(n), matrices.cells(n)
    else:
        visits = cost.visits(plan.network, n) + int(edges * n * costs.NEST_CALL / costs.VISIT)
        evaluated, cells = plan.likely_points(n), cost.cells(plan.network, n)
        visits = evaluated * (visits + (points - evaluated) * n * cost.FULL_PRODUCT)
        cells += points * n * (evaluated < points)
    if inverts:
        links = grades * (grades + 1) // 2
        visits += points * renewal.products(n, grades, grades, links) * cost.FULL_PRODUCT
        cells += renewal.cells(n, grades, grades, blocks)
    # A narrow vector saves memory, but less time, unless the nest is blocked.
    width = max(lanes, WIDEST // 2) if best_lanes(plan, n) < WIDEST else (lanes + WIDEST) / 2
    unit = _finite(visits + 3 * size * sum(shape)) * costs.VISIT * width / WIDEST
    unit += _finite(points) * costs.POINT
    numbers = size if question.first else size // (len(shape) + 1)
    seconds, memory = _finish(plan, n, numbers, plan.inverts and not inverts)
    seconds += (
        _finite(size * batches * lanes)
        * costs.RESIDUE
        * _slower(batches * BATCH_BITS * lanes // WIDEST)
        + costs.SCHEDULE_EDGE * edges
    )
    return Estimate(
        _name(plan, "tuned", matrices is not None),
        costs.START + (0 if started else costs.LLVM_START) + seconds,
        costs.PROCESS_BYTES + costs.LLVM_BYTES + memory + 8 * lanes * batches * size,
        batches,
        unit,
        8 * lanes * (cells + 3 * size) + 8 * n * len(plan.network.nodes),
    )
