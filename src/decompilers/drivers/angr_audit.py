"""angr's graph and angr's C for every function of a binary.

The request {"binary"} gets {"functions": [...]} or {"error"}. The request {"addresses", "jobs", "timeout"} then gets a
reply for each address, in any order. `audit/dumps.ts` gives their fields.
"""

import gc
import logging
import multiprocessing
import sys
import time
from multiprocessing.connection import Connection, wait
from typing import Any

from protocol import Reply, connect, failure

logging.disable(logging.CRITICAL)

from angr_internals import VERSION, Binary  # noqa: E402 - angr logs while it is imported

# The longest single wait, in seconds, since the system refuses a huge one.
LONGEST_WAIT = 3600


def work(binary: Binary, address: str, pipe: Connection) -> None:
    try:
        pipe.send(binary.dump(address))
    except Exception as error:  # noqa: BLE001 - any failure costs only this function
        pipe.send({"error": f"failed: {failure(error)['error'].splitlines()[0]}"})


def dump_all(binary: Binary, addresses: list[str], jobs: int, timeout: float, reply: Reply) -> None:
    """Each function is done in a fork, so that none can change, delay or crash the work on another."""
    context = multiprocessing.get_context("fork")
    waiting = addresses[::-1]
    running: dict[Any, tuple[str, Any, float]] = {}
    # The collector would touch, and so copy, every page that a fork shares.
    gc.freeze()
    while waiting or running:
        while waiting and len(running) < jobs:
            address = waiting.pop()
            reader, writer = context.Pipe(duplex=False)
            process = context.Process(target=work, args=(binary, address, writer), daemon=True)
            process.start()
            writer.close()
            running[reader] = (address, process, time.monotonic() + timeout)
        soonest = min(deadline for _, _, deadline in running.values())
        wait(list(running), min(max(0, soonest - time.monotonic()), LONGEST_WAIT))
        for reader, (address, process, deadline) in list(running.items()):
            if reader.poll():
                answer = receive(reader, process)
            elif time.monotonic() >= deadline:
                answer = {"error": f"timed out after {timeout:g} s (--timeout)"}
            else:
                continue
            process.kill()
            process.join()
            reader.close()
            del running[reader]
            reply({"address": address, **answer})


def receive(reader: Connection, process: Any) -> Any:
    try:
        return reader.recv()
    except (EOFError, OSError):
        process.join()
        return {"error": f"crashed with status {process.exitcode}"}


def main() -> None:
    if "fork" not in multiprocessing.get_all_start_methods():
        sys.exit("error: an audit needs a system that has fork, such as Linux or macOS")
    requests, reply = connect(VERSION)
    try:
        binary = Binary(next(requests)["binary"])
    except Exception as error:  # noqa: BLE001 - angr has no one exception for a file that it cannot load
        reply(failure(error))
        return
    reply({"functions": binary.functions()})
    for request in requests:
        dump_all(binary, request["addresses"], request["jobs"], request["timeout"], reply)


main()
