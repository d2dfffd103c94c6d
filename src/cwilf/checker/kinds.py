"""The table of the kinds of claim.

A kind is two files with its name. `theorems/claims/NAME.py` derives the claim and presents it.
`checker/claims/NAME.py` holds `Keys`, the shape of the keys that the claim adds to a
certificate, and `check(data, subject, steps)`, which runs if the certificate has one of them.

The prover and the checker both read this table, so no kind can be derived that lacks a file for
its check. A test sees to it that each key which a kind writes is in the `Keys` of that file.
"""

# A row for each subject, named as its files in `subjects`. Claims are derived and checked in the
# order of the row, so each may rest on those before it.
KINDS = {
    "patterns": (
        "system",
        "functional",
        "terms",
        "kernel",
        "cluster_equation",
        "integral",
        "ode",
        "matrices",
        "closed_forms",
        "euler",
        "guesses",
    ),
    "steps": ("matrices", "terms", "integral", "closed_forms", "euler"),
    "family": (
        "family_system",
        "family_integral",
        "family_ode",
        "family_functional",
        "family_cluster_equation",
    ),
}
