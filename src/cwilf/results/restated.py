"""The user's query said back, in words and in JSON, so that a result shows what it answers."""

from collections.abc import Iterator
from dataclasses import dataclass

from cwilf.patterns.orders import Anchored, AnyMember, PartialOrder
from cwilf.patterns.query import Query
from cwilf.patterns.sets import Members
from cwilf.render.document import Block, Paragraph, Text, joined, listed
from cwilf.results.report import Json, Report, named, shown


def permutations(query: Query) -> Text:
    """The start of a title: the permutations among which the query counts."""
    if query.cyclic:
        return (
            "Cycles, with their rotations counted once,"
            if query.up_to_rotation
            else "Permutations, read round a cycle,"
        )
    if query.steps:
        return [
            "Permutations whose word of steps matches ",
            shown(query.steps),
            "," if query.members else "",
        ]
    return "Permutations"


def subject(query: Query) -> Text:
    """The words that follow "an occurrence of"."""
    if not query.members:
        return "no pattern"
    return ["a window other than " if query.only else "", named(query.members)]


def avoiders(query: Query) -> Text:
    """A title for the permutations with no occurrence.

    >>> from cwilf.render.plain import line
    >>> line(avoiders(Query.of("132")))
    'Permutations that avoid the consecutive pattern 132'
    """
    if not query.members:
        return permutations(query)
    if query.only:
        return [permutations(query), " in which each window is one of ", named(query.members)]
    return [permutations(query), " that avoid ", named(query.members)]


def scope(query: Query) -> Text:
    """The restrictions of a query, as a clause that follows its `subject`."""
    if query.cyclic:
        return ", round a cycle" + (", with rotations counted once" if query.up_to_rotation else "")
    return [", where the word of steps matches ", shown(query.steps)] if query.steps else ""


def _meaning(member: object) -> Iterator[Text]:
    if isinstance(member, Anchored):
        one_end = "at the start" if member.start else "at the end"
        where = "as the whole permutation" if member.start and member.end else one_end
        yield [shown(member), " is ", shown(member.shape), f", but only {where}."]
        yield from _meaning(member.shape)
    if isinstance(member, PartialOrder):
        pairs = listed(
            f"entry {low + 1} is below entry {high + 1}" for low, high in member.relations
        )
        yield [
            shown(member),
            f" is any window of {member.length}",
            [" in which ", pairs] if pairs else "",
            ".",
        ]


def legend(query: Query) -> list[Block]:
    """A paragraph on the query's anchors, partial orders and restrictions, if it has any."""
    sentences = [sentence for member in query.members for sentence in _meaning(member)]
    if query.steps:
        sentences.append(
            "The whole word of $n - 1$ steps must match, where U is an ascent, D a descent, and a "
            "dot either."
        )
    if query.cyclic:
        sentences.append(
            "A window may wrap round the end. One longer than $n$ never occurs, unless it is a "
            "step word."
        )
    if query.only:
        sentences.append(
            "Only the windows with the length and the anchors of a pattern are looked at."
        )
    return [Paragraph(joined(sentences, " "))] if sentences else []


def to_json(query: Query) -> Json:
    """The keys with which the JSON of a result states its query."""
    return {
        "patterns": query.members.names,
        "steps": query.steps and str(query.steps),
        "only": query.only,
        "cyclic": query.cyclic,
        "up_to_rotation": query.up_to_rotation,
    }


@dataclass(frozen=True, repr=False)
class Answer(Report):
    """A result that keeps the query that it answers."""

    _query: Query

    @property
    def patterns(self) -> Members[AnyMember]:
        return self._query.members
