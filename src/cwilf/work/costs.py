"""What work costs, in seconds and bytes, on an AMD EPYC (Zen 3 or Zen 4).

These only choose between methods and give estimates; no result depends on them.
`python benchmarks/costs.py` measures again the times that govern some job, and prints each beside
its value here. The others are minor terms, read off profiles.
"""

MEGABYTE = 2**20

START = 0.1  # Python, FLINT and cwilf
PROCESS_BYTES = 40 * MEGABYTE

BRUTE_WINDOW = 1.5e-7  # one window of one permutation, against one pattern
EQUATION_LETTER = 1.4e-4  # one unknown, argument or divisor in a term of an equation
EQUATION_LETTER_BYTES = 1_500

CLASSIFY_SET = 2e-5  # to put one set in its group, and to print it
CLASSIFY_SET_BYTES = 700
CLASSIFY_LETTER = 3e-4  # the derivations and the certificate of a group, over the length squared
HELPER_START = 0.3  # a process that shares work which is done in Python

CHECK_BYTE_BYTES = 12  # for each byte of a certificate

DERIVE_LETTER = 3e-5  # one letter of a system's interleavings
SEPARATOR_DERIVATIONS = 8  # what a search for fewer tracked entries takes, in derivations

EXACT_VISIT = 1.3e-6  # one cell in one move of the exact evaluator
EXACT_POLYNOMIAL = 2.5e-6  # the same, where the cell holds a polynomial
EXACT_TERM = 1e-8  # each term of that polynomial
EXACT_LONG_TERM = 4e-8  # the same, if its coefficient exceeds a word
EXACT_BIT = 2.5e-12
EXACT_CELL_BYTES = 150
EXACT_TERM_BYTES, EXACT_LONG_TERM_BYTES = 32, 128
LIST_VISIT = 2e-8  # one cell, where a system of step words is evaluated on lists of integers
LIST_BIT = 8e-12
LIST_CELL_BYTES = 40

LLVM_START = 0.3  # with the first few nests, if they are not stored yet
LLVM_BYTES = 70 * MEGABYTE
COMPILE_NEST = 0.01
VISIT = 0.5e-9  # one addition for a batch of eight primes, in a compiled loop
SCHEDULE_EDGE = 1.5e-4  # to make the nests of one edge, and to list them
NEST_CALL = 2e-8
POINT = 4e-5  # Python's part in one point of an interpolation
RESIDUE = 1.2e-7  # to join one residue to the others

SERIES_BIT = 2.2e-9  # one bit of one term, in the inversion of a series
TABLE_CELL = 2.5e-6  # one cell of the tables of `sample`, for each transition that leaves it
TABLE_BYTES = 2**30  # past this, tables are the last resort
WALK_STEP = 1.5e-5  # one step back through them
WALK_CELL = 1.5e-7  # one cell that such a step weighs
JOIN = 4e-6  # to join two halves, for each entry of a window
JOIN_ENTRY = 8e-7

PRINT_NUMBER = 1e-6
PRINT_BIT = 2e-9
PRINT_NUMBER_BYTES = 300
LONG_NUMBER_BITS = 50_000  # from about here, the time for each bit grows as the root of the length

FOREVER = 10**250  # a count is capped here, so that it fits in a float
