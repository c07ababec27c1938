"""A process of its own for a library that a bad file can crash, hang or exhaust."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from solver.support.errors import InputError

# Far slower than any sound file is read, so that only an endless loop runs out of time.
STARTUP_SECONDS, BYTES_PER_SECOND = 30, 2e6
LAST_LINE_LENGTH = 200  # of a traceback, which may quote the file
CHILD = (
    "import json, runpy, sys; request = json.loads(sys.stdin.buffer.readline()); "
    "sys.path[:] = request['path']; runpy.run_path(request['script'])['main'](request)"
)


def answer_of(script: str, request: dict[str, Any], data: bytes, what: str, failure: str) -> bytes:
    """What `main(request)` in a script of this folder prints, with the data on its input."""
    place = {
        "path": [str(entry) for entry in sys.path],
        "script": str(Path(__file__).with_name(script)),
    }
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", CHILD],
            input=json.dumps(request | place).encode() + b"\n" + data,
            capture_output=True,
            timeout=STARTUP_SECONDS + max(len(data), request.get("unpacked", 0)) / BYTES_PER_SECOND,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"The {what} is damaged: reading it does not end.") from None
    if child.returncode:
        last = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:LAST_LINE_LENGTH]
        # A library in Rust ends with advice for its own programmers.
        raise InputError(f"{failure} {'' if 'RUST_' in last else last}".strip())
    return child.stdout
