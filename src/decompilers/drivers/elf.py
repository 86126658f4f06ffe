"""The little of ELF that flatline needs and lacks: a memory image and the names of functions.

No library does this here, so that `--python` may name any environment that has flatline.
"""

import struct
from dataclasses import dataclass
from pathlib import Path

PT_LOAD = 1
SHT_SYMTAB = 2
GLOBAL_FUNCTION = 0x12


@dataclass(frozen=True)
class Image:
    machine: int
    base: int
    memory: bytes
    functions: dict[str, int]


def load(path: str) -> Image:
    data = Path(path).read_bytes()
    if not data.startswith(b"\x7fELF\x02\x01"):
        raise ValueError("the compiler's output is not 64-bit little-endian ELF")
    machine, segments_at, sections_at, segment_count, section_count = struct.unpack_from("<18xH12xQQ8xH2xH", data)

    segments = struct.iter_unpack("<I4xQQ8xQ16x", data[segments_at : segments_at + 56 * segment_count])
    loaded = [(address, data[at : at + size]) for kind, at, address, size in segments if kind == PT_LOAD]
    base = loaded[0][0]
    memory = b""
    for address, content in loaded:
        memory = memory.ljust(address - base, b"\0") + content

    sections = list(struct.iter_unpack("<4xI16xQQI20x", data[sections_at : sections_at + 64 * section_count]))
    functions = {}
    for kind, at, size, link in sections:
        if kind != SHT_SYMTAB:
            continue
        for name, info, address in struct.iter_unpack("<IB3xQ8x", data[at : at + size]):
            if info == GLOBAL_FUNCTION:
                start = sections[link][1] + name
                functions[data[start : data.index(0, start)].decode()] = address
    return Image(machine, base, memory, functions)
