"""The parts of a proof that are the same for every subject. A book states each of them once.

The lemma on clusters is that of Goulden and Jackson, in the form that Elizalde and Noy gave it for
permutations (Clusters, generating functions and asymptotics for consecutive patterns in
permutations, Advances in Applied Mathematics 49, 2012).
"""

from cwilf.theorems import wording
from cwilf.theorems.proofs.steps import Lemma

CLUSTERS = Lemma(
    "clusters",
    f"{wording.CLUSTER} Let $G = Sum(C_n(t)*z**n/factorial(n), (n, 1, oo))$. Write $t = 1 + (t - "
    "1)$ for each occurrence: then $P_n(t)$ counts permutations with any marked set of "
    "occurrences, each marked one weighing $t - 1$. Such a permutation factors uniquely into a "
    "sequence of clusters and of single entries in no marked occurrence, and its values are "
    "split among the factors arbitrarily. This is a labelled product, so $F = 1/(1 - z - G)$, "
    "that is, $w = 1 - z - G$.",
)
GROWING_CLUSTERS = Lemma(
    "growing clusters",
    "Remove the last marked occurrence of a cluster, with the entries that only it covers, and "
    "reduce: what is left is a cluster, or nothing. So each cluster is a single occurrence or "
    "grows in just one way from a shorter one, by new entries at its end. Their values are free, "
    "but for the order that the new occurrence demands among them and the shared entries; the "
    "old entries keep their relative order.",
)
GROWING_PERMUTATIONS = Lemma(
    "growing permutations",
    "Let a permutation weigh $t**r$ if it has $r$ occurrences. Each permutation of length $n + "
    "1$ comes in just one way from one of length $n$: append an entry of any value, and keep the "
    "relative order of the others. The weight gains a factor $t$ for each occurrence that ends "
    "at the new entry.",
)
DIVIDED_DIFFERENCES = Lemma(
    "divided differences",
    "We have $h[d](u, v) = (u**(d + 1) - v**(d + 1))/(u - v)$. With $p$ distinct arguments, "
    "$h_d$ is the sum over each argument $v$ of $v**(d + p - 1)$ divided by the product of all "
    "differences $v - u$, for the other arguments $u$. Each $d$ is linear in the exponents of "
    "the monomial, so summing one such term over all monomials evaluates the unknown at new "
    "arguments.",
)
EQUAL_ARGUMENTS = Lemma(
    "equal arguments",
    "A repeated argument of $h_d$ accounts for a multiplicity. It is a limit of distinct ones, and "
    "gives derivatives.",
)
VOLUMES = Lemma(
    "volumes",
    "Each way to grow, from the start on, imposes inequalities on $n$ entries. Give the entries "
    "independent uniform values between 0 and 1. All orders are equally likely, so the number of "
    "orders that obey the inequalities, over $factorial(n)$, is the volume of the values that "
    "do. The exponential generating function is therefore the sum, over all these ways, of the "
    "weight times $z**n$ times the volume.",
)
STAGES = Lemma(
    "integrating in stages",
    "We compute the volumes one transition at a time. At each stage the tracked entries are "
    "variables, named in increasing order, and the others are integrated out. Nothing later "
    "depends on those. So all that matters of them is their volume as a function of the "
    "variables; times the weight, and $z$ for each entry, it is summed into an unknown. To go on, "
    "add the entries and inequalities of a transition, and split by the order of all entries. An "
    "old variable that is no longer one is integrated between its neighbours, and $j$ other new "
    "entries in a given order between the values $a$ and $b$ give the factor $(b - "
    "a)**j/factorial(j)$. To stop, integrate everything. Each step raises the power of $z$, so "
    "the equations have one solution in power series.",
)
PENDING = Lemma(
    "pending entries",
    "Fewer variables may do, if we choose them among all entries and leave some entries pending. "
    "A pending entry has no value yet: only its inequalities are remembered, it takes no part in "
    "the split by order, and its factor $z$ comes when it gets its value. Suppose that each "
    "tracked entry is a variable or pending, and that the variables separate the rest: each "
    "inequality between an integrated and a pending entry follows from two that involve a "
    "variable. Then it is still true that nothing later depends on the integrated entries.",
)
BOUNDARY = Lemma(
    "boundary problems",
    "Differentiate an integral equation in its one variable $x$. Each derivative lowers the degree "
    "in $x$ of the factors under the integrals, so after a few no integral is left, which gives "
    "the differential equation. The equation of each lower order, at $x = 0$ or $x = 1$, gives "
    "one condition. Conversely, if a derivative of the difference of the two sides is 0, and "
    "each lower derivative is 0 at some point, then the difference is 0.",
)
MATRICES = Lemma(
    "matrices",
    "Let an automaton read the ascents and descents of a permutation, and gain a factor $t$ for "
    "each occurrence that ends there. Let $A$ and $B$ be its weighted matrices for an ascent and "
    "a descent, the row $v$ its start and the column $e$ its accepting states. Give the entries "
    "independent uniform values between 0 and 1, and let the row $f(x)$ be the sum over $n >= 1$ "
    "of $z**n$ times the weighted density of the last of $n$ values, by state. Then $f(x) = z*v "
    "+ z*Integral(f(y)*A, (y, 0, x)) + z*Integral(f(y)*B, (y, x, 1))$, so the derivative of $f$ "
    "is $z*f*(A - B)$, and $f(x) = f(0)*exp((A - B)*z*x)$. Put $u = Integral(f(y), (y, 0, 1))$ "
    "and $M = Integral(exp((A - B)*s), (s, 0, z))$. Then $z*u = f(0)*M$ and $f(0) = z*(v + "
    "u*B)$, so $u = (v + u*B)*M$, that is, $u = v*(1 - M*B)**(-1)*M$. Finally $F = v*e + u*e$.",
)
