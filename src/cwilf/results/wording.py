"""The earlier home of `cwilf.theorems.wording`."""

from cwilf.theorems.wording import *  # noqa: F403
