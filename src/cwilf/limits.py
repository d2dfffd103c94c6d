"""The stated limits on input."""

import operator

from cwilf.errors import InputError, LimitError, excerpt

PATTERN_LENGTH = 100
SET_SIZE = 50_000
FAMILY_ENTRIES = 20
TERMS = 100_000
BRUTE_FORCE_TERMS = 11
CLUSTER_SET_SIZE = 1_000
FULL_POSITIVE_LENGTH = 7
SYSTEM_LETTERS = 10_000_000  # in all the interleavings of a system; to derive so many takes minutes
EQUATION_TERMS = 100_000
AUTOMATON_STATES = 20_000
EXPRESSION_LETTERS = 10_000
SAMPLED_ENTRIES = 10_000_000
TYPESET_PERMUTATIONS = 10_000
OCCURRENCES = 1_000
MOMENT_ORDER = 12
MOMENT_LENGTH = 10**15
COVARIANCE_SET_SIZE = 720
DIGITS = 10_000
TERM_DIGITS = 500_000  # 100,000! has 456,574
CLASSIFIED_LENGTH = 10
CLASSIFIED_SETS = 4_000_000
BOOK_LENGTH = 7
BOOK_SETS = 8_000
JOINT_LENGTH = 7  # of the patterns that `independence` tests together
JOBS = 4_096
FILE_BYTES = 16 * 2**20
BFILE_BYTES = 256 * 2**20  # 10,000 terms of a(n) near n! take 160 MiB
SERIES_BYTES = 2**30  # a file of data
CERTIFICATE_BYTES = 256 * 2**20  # a classification of length 10 lists 3,628,800 members


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """Return `value` as an int, or refuse it."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, not {excerpt(value)}.")
    number = operator.index(value)
    if number < least:
        raise InputError(f"{name} must be at least {least}.")
    if number > most:
        raise LimitError(f"{name} is past the limit of {most}.")
    return number
