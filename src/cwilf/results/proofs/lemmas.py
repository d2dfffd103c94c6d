"""The earlier home of `cwilf.theorems.proofs.lemmas`."""

from collections.abc import Iterator

from cwilf.render.document import Block
from cwilf.theorems.proofs.lemmas import *  # noqa: F403
from cwilf.theorems.proofs.steps import Lemma

Step = Iterator[Block | Lemma]
