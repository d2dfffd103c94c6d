"""The public functions, one for each command. Each checks its input and loads only what it needs.

Those that count take the same options for how the work is run:

jobs        threads or processes; by default, all the cores that this process may use
max_memory  bytes, or text such as "4G"
checkpoint  a folder in which finished units of work are stored, and from which a rerun resumes
scheduler   a dask.distributed Client, or the address of a scheduler
monitor     how the command line follows the work; Python programs leave it out

A question may be restricted, as far as a function has these keywords:

avoiding        only the permutations that avoid these patterns
steps           a regular expression in U and D, which the whole word of steps must match
only            an occurrence is a window that is none of the patterns
cyclic          windows wrap round the end
up_to_rotation  with `cyclic`, the rotations of a permutation count once
"""
