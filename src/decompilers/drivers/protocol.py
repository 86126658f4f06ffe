"""How a driver talks to cfgkat: one JSON object a line.

The driver first says {"version"}. Each request {"binary", "name"} then gets {"code"} or {"error"}.
"""

import json
import os
import sys
from collections.abc import Callable


def serve(version: str, decompile: Callable[[str, str], str]) -> None:
    """Answer requests until standard input closes."""
    # Whatever a decompiler prints, from native code too, must not land among the replies.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)

    def reply(field: str, text: str) -> None:
        print(json.dumps({field: text}), file=replies, flush=True)

    reply("version", version)
    for line in sys.stdin.buffer:
        request = json.loads(line)
        try:
            reply("code", decompile(request["binary"], request["name"]))
        except Exception as error:  # noqa: BLE001 - any failure costs only this function
            reply("error", f"{type(error).__name__}: {error}")
