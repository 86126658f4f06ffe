"""angr's decompiler, for a round trip."""

import angr

from angr_output import run_decompiler
from protocol import serve

PRIMITIVES = ("pact", "pbool", "pval")


def decompile(binary: str, name: str) -> tuple[str, str | None]:
    # Each function gets a project and a graph of its own, so that its neighbours cannot change or delay its result.
    project = angr.Project(binary, auto_load_libs=False)
    symbols = []
    for wanted in (name, *PRIMITIVES):
        symbol = project.loader.find_symbol(wanted)
        if symbol is None:
            raise LookupError(f"the binary has no symbol {wanted}")
        symbols.append(symbol)
    graph = project.analyses.CFGFast(
        regions=[(symbol.rebased_addr, symbol.rebased_addr + symbol.size) for symbol in symbols],
        normalize=True,
        data_references=True,
    )
    project.analyses.CompleteCallingConventions(cfg=graph.model, recover_variables=True)
    function = graph.functions[symbols[0].rebased_addr]
    function.name = name
    result, complaint = run_decompiler(project, function, graph.model)
    return str(result.codegen.text), complaint


serve(f"angr {angr.__version__}", decompile)
