"""Documents as PDF, through the user's pdflatex."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from cwilf.errors import InputError, excerpt
from cwilf.render import typeset
from cwilf.render.document import Document

_MARGIN = 60  # points by which a line may pass the margin and still be on the page


def compiler() -> str:
    """The path of pdflatex. It is asked for before the work, so that its absence wastes none."""
    if not (path := shutil.which("pdflatex")):
        raise InputError(
            "A PDF needs pdflatex, which is not on the PATH: install LaTeX, or write .html."
        )
    return path


def compiled(document: Document) -> bytes:
    """The bytes of a PDF file. A document of which some part would be lost is refused."""
    command = [compiler(), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "a"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.tex").write_text(typeset.source(document), "utf-8")
        # The second pass settles the tables and sets the contents, which may move the pages.
        for _ in range(3 if document.chapters else 2):
            done = subprocess.run(
                command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL
            )
            if done.returncode:
                errors = re.findall("^! (.*)", done.stdout.decode("latin-1"), re.MULTILINE)
                raise InputError(f"pdflatex failed with {excerpt((errors or ['no message'])[0])}.")
        # LaTeX only warns of what it pushes off the page.
        log = Path(folder, "a.log").read_text("latin-1")
        overflows = re.findall(r"Overfull \\[hv]box \(([0-9.]+)pt", log)
        if max(map(float, overflows), default=0) > _MARGIN or "Missing character" in log:
            raise InputError(
                "Part of this result would not fit on a PDF page; write .html instead."
            )
        return Path(folder, "a.pdf").read_bytes()
