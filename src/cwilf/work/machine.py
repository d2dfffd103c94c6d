"""What this process may use, and how sizes and times are written."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from cwilf.errors import InputError, excerpt

_UNITS = "BKMGTPE"
# The libraries map this much address space that they never touch.
_MAPPED = 600 * 2**20


def cores(root: Path = Path("/")) -> int:
    """The processors allowed by the affinity mask and the cgroup's quota."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    bounds = [count or 1]
    for folder in _cgroups(root, "cpu"):
        quota = _numbers(folder / "cpu.max") or [
            *_numbers(folder / "cpu.cfs_quota_us"),
            *_numbers(folder / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2 and min(quota) > 0:
            bounds.append(-(-quota[0] // quota[1]))
    return min(bounds)


def memory(root: Path = Path("/")) -> int:
    """The bytes allowed by the machine, the cgroup and ulimit."""
    bounds = [sys.maxsize]
    with suppress(AttributeError, ValueError, OSError):
        bounds.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 9 // 10)
    for folder in _cgroups(root, "memory"):
        # Past memory.high a process is not killed, but it is slowed almost to a stop.
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            bounds += _numbers(folder / name)
    if sys.platform != "win32":
        import resource

        for kind, unused in ((resource.RLIMIT_AS, _MAPPED), (resource.RLIMIT_DATA, 0)):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                bounds.append(max(limit - unused, limit // 4))
    return min(bounds)


def _cgroups(root: Path, controller: str) -> list[Path]:
    """The folders of this process's cgroup and of those above it, in either version."""
    top = root / "sys/fs/cgroup"
    folders = [top, top / controller]
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, names, path = line.split(":", 2)
            if not names or controller in names.split(","):
                inner = Path(path.lstrip("/"))
                folders += [top / names / part for part in (inner, *inner.parents)]
    return folders


def _numbers(file: Path) -> list[int]:
    try:
        return [int(word) for word in file.read_text().split()]
    except (OSError, ValueError):
        return []


def parse_size(size: int | str) -> int:
    """Bytes from a number or from text such as 500M or 1.5GB. A K is 1024.

    >>> parse_size("2K")
    2048
    """
    parts = re.fullmatch(r"([0-9]{1,20}(?:\.[0-9]{1,9})?) ?([KMGT]?)(?:I?B)?", str(size).upper())
    if not parts or not float(parts[1]):
        raise InputError(f"{excerpt(size)} is no size of memory: write one as 500M or 4G.")
    return int(float(parts[1]) * 1024 ** _UNITS.index(parts[2] or "B"))


def size_text(size: int) -> str:
    """A number of bytes as people write it.

    >>> size_text(1536 * 2**20)
    '1.5 GB'
    """
    if size >= 1000 * 2**60:
        return f"10^{int(size.bit_length() * 0.30103)} bytes"
    power = next(p for p in range(2, 7) if size < 1000 * 1024**p)
    return f"{size / 1024**power:.3g} {_UNITS[power]}B"


def time_text(seconds: float) -> str:
    """A duration as people write it.

    >>> time_text(150)
    '2.5 min'
    """
    for unit, length in (("years", 31557600), ("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.1f} s"


def resident() -> int:
    """The bytes that this process holds now, or where that is not known, has held at most."""
    if pages := _numbers(Path("/proc/self/statm")):
        return pages[1] * os.sysconf("SC_PAGE_SIZE")
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
