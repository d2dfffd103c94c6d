"""Atomic writes, and the checkpoint files that hold finished units of work.

A checkpoint file is three parts: a line with the SHA-256 of all that follows it, a line of JSON
with the format, the job and the unit, and the result.
"""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from cwilf import limits
from cwilf.errors import InputError, excerpt

FORMAT = 1
_MOST_LINKS = 40  # as many symbolic links in a row as Linux follows


def check_destination(path: Path) -> None:
    """Refuse a path that cannot be written, before any time is spent on what is to go there."""
    if path.is_dir():
        raise InputError(f"Cannot write {excerpt(path)}: it is a folder.")
    if _descriptor(path) is not None and path.exists():
        return
    folder = path.resolve().parent
    if not path.exists() and not folder.is_dir():
        raise InputError(f"Cannot write {excerpt(path)}: its folder does not exist.")
    needed = [path] if path.exists() else []
    if path.is_file() or not path.exists():
        needed.append(folder)  # for the draft
    if not all(os.access(each, os.W_OK) for each in needed):
        raise InputError(f"Cannot write {excerpt(path)}: permission is denied.")


def write_atomically(path: Path, data: bytes | Iterable[bytes], durable: bool = True) -> None:
    """Write the whole file or leave the old one.

    A device or a pipe is written directly. So is a stream that is open already, such as
    /dev/stdout: to replace the file behind it would erase what the shell has put there.
    """
    pieces = [data] if isinstance(data, bytes) else data
    if (descriptor := _descriptor(path)) is not None:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        with open(descriptor, "wb", closefd=False) as file:
            file.writelines(pieces)
        return
    if path.exists() and not path.is_file():
        with open(path, "wb") as file:
            file.writelines(pieces)
        return
    path = path.resolve()
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as file:
            file.writelines(pieces)
            file.flush()
            if durable:
                os.fsync(file.fileno())
        with suppress(OSError):
            draft.chmod(path.stat().st_mode)
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _descriptor(path: Path) -> int | None:
    """The number of the open stream that a path names, as /dev/stdout and /dev/fd/1 do."""
    for _ in range(_MOST_LINKS):
        folder = path.parent.resolve()
        if folder == Path("/dev/fd").resolve() and path.name.isdecimal():
            return int(path.name)
        if not path.is_symlink():
            break
        path = folder / path.readlink()
    return None


def _digest(data: bytes) -> str:
    import hashlib  # a small count need not wait for it

    return hashlib.sha256(data).hexdigest()


def _file_name(header: bytes) -> str:
    return f"{_digest(header)[:32]}.unit"


def headers(folder: Path) -> Iterator[tuple[object, object]]:
    """The job and the unit of each file of this format whose header is whole.

    A file is named after its header, so this needs no look at the result, which may be large.
    `Checkpoint.load` checks the rest, and reports a damaged file if a job asks for it.
    """
    for path in sorted(folder.glob("*.unit")):
        with (
            suppress(OSError, ValueError, LookupError, TypeError, RecursionError),
            path.open("rb") as file,
        ):
            file.readline(100)
            line = file.readline(limits.FILE_BYTES).removesuffix(b"\n")
            if path.name == _file_name(line) and (header := json.loads(line))["format"] == FORMAT:
                yield header["job"], header["unit"]


class Checkpoint:
    """The units of one job in a folder. Other jobs and other processes may share the folder."""

    def __init__(self, folder: Path, job: object, note: Callable[[str], None]) -> None:
        self.folder, self.job, self.note = folder, job, note
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if not os.access(folder, os.W_OK):
                raise PermissionError(13, "Permission denied")
        except OSError as error:
            raise InputError(
                f"Cannot use {excerpt(folder)} as a checkpoint folder: {error.strerror}."
            ) from None

    def _locate(self, unit: object) -> tuple[Path, bytes]:
        header = json.dumps({"format": FORMAT, "job": self.job, "unit": unit}).encode()
        return self.folder / _file_name(header), header

    def load(self, unit: object) -> bytes | None:
        """The result of a unit, if it is stored and whole."""
        path, header = self._locate(unit)
        try:
            checksum, _, body = path.read_bytes().partition(b"\n")
        except FileNotFoundError:
            return None
        except OSError:
            checksum = body = b""
        stored_header, _, result = body.partition(b"\n")
        if _digest(body).encode() != checksum:
            self.note(f"The checkpoint {path} is damaged, so its unit is computed again.")
        elif stored_header != header:
            self.note(f"The checkpoint {path} is of another job, so its unit is computed again.")
        else:
            return result
        return None

    def all(self) -> list[tuple[str, bytes]]:
        """Each stored unit of the job, as JSON, with its result."""
        units = [unit for job, unit in headers(self.folder) if job == self.job]
        results = ((json.dumps(unit), self.load(unit)) for unit in units)
        return [(unit, result) for unit, result in results if result is not None]

    def set_aside(self, unit: object) -> None:
        """Rename the file of a unit whose result is wrong, so that no job reads it again."""
        path, _ = self._locate(unit)
        with suppress(OSError):  # it is then found wrong again the next time
            path.replace(path.with_suffix(".wrong"))

    def save(self, unit: object, result: bytes) -> None:
        path, header = self._locate(unit)
        body = header + b"\n" + result
        try:
            write_atomically(path, _digest(body).encode() + b"\n" + body)
        except OSError as error:
            raise InputError(
                f"Cannot write a checkpoint in {excerpt(self.folder)}: {error.strerror}; "
                "what was stored is kept, and the same command resumes from it."
            ) from None
