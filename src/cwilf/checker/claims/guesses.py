"""A guess has no proof, so its key is not read here, and `verify` lists it as not checked."""

from typing import TypedDict


class Keys(TypedDict):
    pass
