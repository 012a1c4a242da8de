"""Finding cases, running a process under measurement, and printing tables."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

EIGHT = ("da", "de", "el", "es", "it", "nl", "pt", "sv")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cases(data: Path, suite: str, langs: str = "") -> dict[str, Path]:
    found = {path.stem: path for path in sorted((data / "suites" / suite).glob("*.yml"))}
    wanted = langs.split(",") if langs else list(found)
    if missing := [lang for lang in wanted if lang not in found] or not found:
        sys.exit(f"{data / 'suites' / suite} has no such manifests: {missing}")
    return {lang: found[lang] for lang in wanted}


def run_python(*arguments: object) -> Cost:
    """Wall time and peak memory of a whole process. Needs Linux or macOS."""
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(log.read().decode())
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return Cost(time.perf_counter() - start, usage.ru_maxrss / unit)


def print_row(cells: Iterable[object], header: bool = False) -> None:
    texts = [f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)
    if header:
        print("| --- " * len(texts) + "|")
