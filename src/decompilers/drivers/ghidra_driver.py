"""Ghidra's decompiler, through flatline."""

import re
from importlib.metadata import version

from flatline import DecompileRequest, DecompilerSession

import elf
from protocol import serve

# Ghidra's language and compiler for each ELF machine.
TARGETS = {62: ("x86:LE:64:default", "gcc"), 183: ("AARCH64:LE:64:v8A", "default")}

UNNAMED = re.compile(r"\bfunc_(?:0x)?([0-9a-f]+)\b")

# The warnings that say that code is missing. The others are about types and variables.
PARTIAL = re.compile(r"partial result|Truncating control flow|bad instruction|exceeded maximum allowable", re.I)

session = DecompilerSession()


def decompile(binary: str, name: str) -> tuple[str, str | None]:
    image = elf.load(binary)
    if image.machine not in TARGETS:
        raise ValueError("the binary is neither x86-64 nor AArch64")
    if name not in image.functions:
        raise LookupError(f"the binary has no symbol {name}")
    address = image.functions[name]
    result = session.decompile_function(DecompileRequest(image.memory, image.base, address, *TARGETS[image.machine]))
    if result.error is not None:
        raise RuntimeError(result.error.message)

    # flatline knows no symbols. A linker may give two functions one address, so the name asked for comes last.
    names = {at: symbol for symbol, at in image.functions.items()} | {address: name}
    code = UNNAMED.sub(lambda use: names.get(int(use[1], 16), use[0]), result.c_code or "")
    partial = [warning.message for warning in result.warnings if PARTIAL.search(warning.message)]
    return code, f"gave a partial result: {partial[0]}" if partial else None


serve(f"flatline {version('flatline')}, ghidra-sleigh {version('ghidra-sleigh')}", decompile)
