"""How a driver talks to cfgkat: one JSON object a line.

The driver first says {"version"}. For a round trip, each request {"binary", "name"} then gets {"code", "complaint"} or
{"error"}. A complaint is what the decompiler itself says is wrong with the code, as a predicate, or null.
"""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

Reply = Callable[[Mapping[str, object]], None]


def connect(version: str) -> tuple[Iterator[Any], Reply]:
    """The requests, until standard input closes, and the way to answer them."""
    # Whatever a decompiler prints, from native code too, must not land among the replies.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)

    def reply(fields: Mapping[str, object]) -> None:
        print(json.dumps(fields), file=replies, flush=True)

    reply({"version": version})
    return map(json.loads, sys.stdin.buffer), reply


def failure(error: Exception) -> dict[str, str]:
    return {"error": f"{type(error).__name__}: {error}"}


def serve(version: str, decompile: Callable[[str, str], tuple[str, str | None]]) -> None:
    """Answer the requests of a round trip."""
    requests, reply = connect(version)
    for request in requests:
        try:
            code, complaint = decompile(request["binary"], request["name"])
            reply({"code": code, "complaint": complaint})
        except Exception as error:  # noqa: BLE001 - any failure costs only this function
            reply(failure(error))
