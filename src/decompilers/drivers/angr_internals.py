"""All that an audit needs of angr's internals: the graph before structuring, printed as C, and the parts of a text.

The graph goes through angr's own code generator, so that its names, types and expressions are those of the output.
"""

import re
import sys
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import angr

FITS = "10.0.5"
if angr.__version__ != FITS:
    sys.exit(f"error: an audit reads the internals of angr {FITS}, and this is angr {angr.__version__}")

# ruff: noqa: E402
from angr.ailment import Block
from angr.ailment.expression import BinaryOp, Const, Convert, Load, VirtualVariable
from angr.ailment.statement import Assignment, ConditionalJump, Jump, Label, Return
from angr.analyses.decompiler.condition_processor import ConditionProcessor
from angr.analyses.decompiler.decompiler import Decompiler
from angr.analyses.decompiler.optimization_passes import PostStructuringPeepholeOptimizationPass
from angr.analyses.decompiler.structured_codegen import c
from angr.analyses.decompiler.structurer_nodes import ConditionNode, SequenceNode, SwitchCaseNode
from angr.sim_type import SimType, SimTypeBottom, SimTypeChar, SimTypeFloat, SimTypeInt, SimTypePointer, TypeRef
from cle.backends.backend import FunctionHintSource

from angr_output import run_decompiler

VERSION = f"angr {angr.__version__}"

# A block's address, and its number among the copies that angr has made of it.
Key = tuple[int, int | None]


class UnreadableGraphError(Exception):
    """The graph has a shape that cannot be printed."""


@dataclass
class Node:
    statements: list[Any]
    successors: list[Key]


def record() -> dict[Key, Node]:
    """Hooks the decompiler for good, to fill the graph that is returned. Its try after a failure starts afresh."""
    recorded: dict[Key, Node] = {}
    decompile, recover_regions = Decompiler._decompile, Decompiler._recover_regions

    def on_start(self: Any) -> Any:
        recorded.clear()
        return decompile(self)

    def on_regions(self: Any, graph: Any, *args: Any, **options: Any) -> Any:
        # Later calls come after passes that rewrite the graph, and would hide their faults.
        if not recorded:
            for block in graph:
                statements = [statement.copy() for statement in block.statements if not isinstance(statement, Label)]
                successors = [(after.addr, after.idx) for after in graph.successors(block)]
                recorded[block.addr, block.idx] = Node(statements, successors)
            restore_edges(recorded)
        return recover_regions(self, graph, *args, **options)

    Decompiler._decompile, Decompiler._recover_regions = on_start, on_regions
    return recorded


def restore_edges(graph: dict[Key, Node]) -> None:
    """Where switches share a block, angr keeps the jumps to it and cuts their edges, so that they stay gotos."""
    for key, node in graph.items():
        last = node.statements[-1] if node.statements else None
        if isinstance(last, ConditionalJump):
            targets = [(last.true_target, last.true_target_idx), (last.false_target, last.false_target_idx)]
        else:
            targets = [(last.target, last.target_idx)] if isinstance(last, Jump) else []
        if len(node.successors) >= len(targets):
            continue
        for target, index in targets:
            if isinstance(target, Const) and all(address != target.value for address, _ in node.successors):
                blocks = [other for other in graph if other[0] == target.value and other != key]
                named = [other for other in blocks if other[1] == index] or blocks
                if len(named) == 1:
                    node.successors.append(named[0])


class Binary:
    """An ELF file with its functions found and their conventions guessed. It is only read."""

    def __init__(self, path: str) -> None:
        # Forks cannot share the database that angr would spill a large binary to.
        resident = dict.fromkeys(("functions", "cfg_nodes", "cfg_segment_bytes"))
        self.project = angr.Project(path, auto_load_libs=False, cache_limits=resident)
        self.cfg = self.project.analyses.CFGFast(normalize=True, data_references=True).model
        self.project.analyses.CompleteCallingConventions(cfg=self.cfg, recover_variables=True)
        main = self.project.loader.main_object
        # angr loads position-independent code at an address of its own.
        self.shift: int = main.mapped_base - main.linked_base

    def functions(self) -> list[dict[str, object]]:
        main = self.project.loader.main_object
        # The table for unwinding the stack, which even a stripped file has, says where each true function lies.
        hints = [hint for hint in main.function_hints if hint.source == FunctionHintSource.EH_FRAME]
        extents = sorted((hint.addr, hint.addr + hint.size) for hint in hints)

        def is_piece(address: int) -> bool:
            before = bisect_right(extents, address, key=lambda extent: extent[0])
            start, end = extents[before - 1] if before else (0, 0)
            return start < address < end and self.project.loader.find_symbol(address) is None

        return [
            {"name": it.name, "address": hex(it.addr - self.shift), "loaded": hex(it.addr), "piece": is_piece(it.addr)}
            for it in sorted(self.project.kb.functions.values(), key=lambda function: function.addr)
            if main.contains_addr(it.addr) and not (it.is_plt or it.is_simprocedure or it.is_alignment or it.is_syscall)
        ]

    def dump(self, address: str) -> dict[str, object]:
        """One function's output and graph, as listings. Call it once in a process."""
        graph = record()
        function = self.project.kb.functions[int(address, 16) + self.shift]
        result, complaint = run_decompiler(self.project, function, self.cfg)
        reader = Reader(function, graph, self.shift)
        dump: dict[str, object] = {"output": reader.listing(result.codegen), "complaint": complaint}
        try:
            printer = GraphPrinter(result, graph, self.cfg)
            graphs = [reader.listing(printer.codegen(rewritten), printer.labels) for rewritten in (False, True)]
        except Exception as error:  # noqa: BLE001 - the output is still worth having
            return dump | {"error": f"gave a graph that cannot be printed: {error or type(error).__name__}"}
        names = {"symbol": identifier(reader.name), "spellings": reader.spellings}
        return dump | names | {"graphs": graphs, "declarations": reader.declarations()}


class GraphPrinter:
    """Prints a graph as labelled blocks and gotos."""

    # Labels are known by an address, and copies of a block share theirs, so each gets a number beyond any code.
    FIRST_LABEL = 0x7F00_0000_0000_0000

    def __init__(self, decompiler: Any, graph: dict[Key, Node], cfg: Any) -> None:
        self.decompiler, self.graph, self.cfg = decompiler, graph, cfg
        self.manager = decompiler.clinic._ail_manager
        entry = decompiler.clinic.entry_node_addr
        if entry not in graph:
            reached = {key for node in graph.values() for key in node.successors}
            starts = [key for key in graph if key[0] == entry[0]] or [key for key in graph if key not in reached]
            if len(starts) != 1:
                raise UnreadableGraphError("it has no one entry")
            entry = starts[0]
        order = sorted(graph, key=lambda key: (key != entry, key[0], key[1] or 0))
        self.numbers = {key: self.FIRST_LABEL + index for index, key in enumerate(order)}
        self.labels = {f"LABEL_{number:#x}": key for key, number in self.numbers.items()}

    def codegen(self, rewritten: bool) -> Any:
        """If `rewritten`, each condition and expression gets the normal form that those of the output got.

        Temporaries are never folded as they were there: that is where angr loses the step of a loop.
        """
        decompiler, clinic = self.decompiler, self.decompiler.clinic
        nodes = [part for key in self.numbers for part in self.block(key, rewritten)]
        sequence = SequenceNode(decompiler.func.addr, nodes)
        if rewritten:
            sequence = self.simplified(sequence)
        return decompiler.project.analyses[c.CStructuredCodeGenerator].prep(kb=decompiler.kb)(
            decompiler.func,
            decompiler.transform_seqnode_from_ssa(sequence),
            cfg=self.cfg,
            ail_graph=clinic.graph,
            flavor=decompiler._flavor,
            func_args=clinic.arg_list,
            variable_map=clinic.variable_map,
            externs=clinic.externs,
            binop_depth_cutoff=decompiler.expr_collapse_depth,
            simplify_else_scope=False,
        )

    def simplified(self, sequence: Any) -> Any:
        decompiler = self.decompiler
        if PostStructuringPeepholeOptimizationPass not in decompiler._optimization_passes:
            return sequence
        options = {"scratch": decompiler._optimization_scratch, "kb": decompiler.kb, "graph": decompiler.clinic.graph}
        peephole = PostStructuringPeepholeOptimizationPass(decompiler.func, self.manager, seq=sequence, **options)
        return peephole.out_seq or sequence

    def block(self, key: Key, rewritten: bool) -> Iterator[Any]:
        node, number = self.graph[key], self.numbers[key]
        plain = [Label(self.manager.next_atom(), f"LABEL_{number:#x}", ins_addr=number, block_idx=None)]
        last = node.statements[-1] if node.statements else None
        for statement in node.statements:
            if isinstance(statement, ConditionalJump):
                # A repeated string instruction tests in the middle of its block.
                yield Block(key[0], 0, statements=plain, idx=key[1])
                yield self.branch(key, statement, rewritten, ends=statement is last)
                plain = []
            elif not (isinstance(statement, Jump) and statement is last and node.successors):
                plain.append(statement.copy())
        yield Block(key[0], 0, statements=plain, idx=key[1])
        onward = self.onward(key)
        if isinstance(last, ConditionalJump | Return):
            return
        if isinstance(last, Jump) and not isinstance(last.target, Const) and len(onward) > 1:
            yield self.switch(key, last)
        elif len(onward) == 1:
            yield self.goto(onward[0])
        elif onward:
            raise UnreadableGraphError(f"the block at {key[0]:#x} has several successors and no test")
        elif isinstance(last, Jump) and isinstance(last.target, Const) and last.target.value == key[0]:
            # angr does this to some tail calls. Both texts would agree, and both be wrong.
            raise UnreadableGraphError(f"the block at {key[0]:#x} jumps to itself and has no edge")
        elif not isinstance(last, Jump):
            yield Block(key[0], 0, statements=[Return(self.manager.next_atom(), [], ins_addr=key[0])])

    def onward(self, key: Key) -> list[Key]:
        """Where the end of a block leads, which is not where a test in its middle does."""
        node = self.graph[key]
        if len(node.successors) < 2:
            return node.successors
        if isinstance(last := node.statements[-1], Jump) and isinstance(last.target, Const):
            named = self.successor(key, last.target, last.target_idx)
            return [named] if named else node.successors
        repeats = key in node.successors and any(isinstance(it, ConditionalJump) for it in node.statements[:-1])
        return [key] if repeats else node.successors

    def successor(self, key: Key, target: Any, index: int | None) -> Key | None:
        address = target.value if isinstance(target, Const) else target
        found = [after for after in self.graph[key].successors if isinstance(address, int) and after[0] == address]
        return (address, index) if (address, index) in found else found[0] if len(found) == 1 else None

    def branch(self, key: Key, jump: Any, rewritten: bool, ends: bool) -> Any:
        condition, address = jump.condition, jump.tags.get("ins_addr", key[0])
        if rewritten:
            processor = ConditionProcessor(self.decompiler.project.arch, self.manager)
            formula = processor.claripy_ast_from_ail_condition(condition, must_bool=True, ins_addr=address)
            condition = processor.convert_claripy_bool_ast(formula)
        targets = [(jump.true_target, jump.true_target_idx), (jump.false_target, jump.false_target_idx)]
        found = [self.successor(key, *target) for target in targets]
        # A pass that takes out a block may leave a jump's target stale. The edges are right.
        spare = [after for after in self.graph[key].successors if after not in found]
        if ends and found.count(None) == 1 and len(spare) == 1:
            found[found.index(None)] = spare[0]
        if not ends:
            # In the middle of a block, the block's own address stands for the rest of it.
            found = [None if after == key else after for after in found]
            if not any(found):
                raise UnreadableGraphError(f"the test at {address:#x} has no target")
        arms = [
            self.goto(after) if after else self.jump(target, address) if ends and target is not None else None
            for after, (target, _) in zip(found, targets, strict=True)
        ]
        if ends and None in arms:
            raise UnreadableGraphError(f"the test at {address:#x} has no target")
        return ConditionNode(address, None, condition, arms[0] or SequenceNode(address, []), arms[1])

    def switch(self, key: Key, jump: Any) -> Any:
        address = jump.tags.get("ins_addr")
        tables = [table for table in self.cfg.jump_tables.values() if table.ins_addr == address]
        index = table_index(jump.target, self.graph[key].statements)
        if not tables or index is None:
            raise UnreadableGraphError(f"the jump at {address:#x} has no table with an index")
        cases = {
            value: self.goto(self.case(key, entry)) for value, entry in enumerate(tables[0].jumptable_entries or [])
        }
        # No run leaves a table. Should the checker not see that, the run goes where the test of the bounds sends it.
        beyond = self.beyond_bounds(key)
        return SwitchCaseNode(
            index, cases, self.goto(beyond) if beyond else self.jump(jump.target, address), addr=address
        )

    def case(self, key: Key, address: int) -> Key:
        """The block that an entry of a table leads to. angr takes out blocks that only jump on."""
        seen = set()
        while address not in seen:
            seen.add(address)
            blocks = [other for other in self.graph if other[0] == address]
            found = self.successor(key, address, None) or (blocks[0] if len(blocks) == 1 else None)
            if found:
                return found
            node = self.cfg.get_any_node(address)
            onward = self.cfg.get_successors(node) if node else []
            address = onward[0].addr if len(onward) == 1 else address
        raise UnreadableGraphError(f"the table of the block at {key[0]:#x} leads to {address:#x}, which it lacks")

    def beyond_bounds(self, key: Key) -> Key | None:
        for node in self.graph.values():
            if key in node.successors and len(node.successors) == 2:
                return next(after for after in node.successors if after != key)
        return None

    def goto(self, key: Key) -> Any:
        return self.jump(Const(self.manager.next_atom(), self.numbers[key], 64), key[0])

    def jump(self, target: Any, address: int) -> Any:
        return SequenceNode(address, [Block(address, 0, statements=[Jump(self.manager.next_atom(), target)])])


def table_index(expression: Any, statements: list[Any]) -> Any:
    """What is scaled to choose an entry, within the expression for a jump's target."""
    if isinstance(expression, VirtualVariable):
        for statement in statements:
            written = statement.dst if isinstance(statement, Assignment) else None
            if isinstance(written, VirtualVariable) and written.varid == expression.varid:
                return table_index(statement.src, statements)
    if isinstance(expression, Convert | Load):
        return table_index(expression.addr if isinstance(expression, Load) else expression.operand, statements)
    if not isinstance(expression, BinaryOp):
        return None
    if expression.op in ("Mul", "Shl") and isinstance(expression.operands[1], Const):
        return expression.operands[0]
    found = (table_index(operand, statements) for operand in expression.operands)
    return next((index for index in found if index is not None), None)


# What stands in the checked text for the end of a run after a call, and for a jump out of the graph.
END, JUMP = "cfgkat_end", "cfgkat_jump"
# Operators that angr prints as calls.
INTRINSIC = re.compile(r"_INSERT|__(?:[CO]F[A-Z]+|RO[LR])__|__fxam")
# angr prints what this points to as `errno` only where it can tell. `audit/judge.ts` makes it a macro for `&errno`.
ERRNO = "__errno_location"
# Functions of the C library that only read, so that angr may move a load across them.
READERS = re.compile(r"str(?:n?len|r?chr|n?cmp|str|c?spn|pbrk)|mem(?:r?chr|cmp)")
NAMED = (c.CVariable, c.CFunction, c.CFunctionCall, c.CStructField, c.CStructFieldNameDef, c.CConstant)
OPERATORS = (c.CBinaryOp, c.CUnaryOp, c.CVEXCCallExpression, c.CVectorConvert, c.CReinterpret)


class Reader:
    """Takes angr's texts of one function apart, and mends in them what is not C. No line moves."""

    def __init__(self, function: Any, graph: dict[Key, Node], shift: int) -> None:
        self.name, self.shift = function.name, shift
        self.functions = function.project.kb.functions
        self.blocks = {address for address, _ in graph}
        ends = [node.statements[-1] for node in graph.values() if node.statements and not node.successors]
        self.dead_ends = {end.tags.get("ins_addr") for end in ends if not isinstance(end, Return | Jump)} - {None}
        self.calls: dict[str, list[Any]] = {}
        self.operators: set[str] = set()
        self.types: set[str] = set()
        self.spellings: dict[str, str] = {}

    def listing(self, codegen: Any, labels: dict[str, Key] | None = None) -> dict[str, object]:
        """The lines as they are shown, the lines as they are checked, and the address of each line's instruction."""
        names = {name: self.label(key) for name, key in (labels or {}).items()}
        rows: list[list[tuple[str, Any]]] = [[]]
        for text, part in codegen.cfunc.c_repr_chunks():
            if isinstance(part, c.CFunction):
                self.name = text
            first, *rest = names.get(text, text).split("\n")
            rows[-1].append((first, part))
            rows.extend([(piece, part)] if piece else [] for piece in rest)
        rows.pop()
        self.types.update(re.findall(r"^\} (\w+);$", "\n".join("".join(text for text, _ in row) for row in rows), re.M))
        # A line with no instruction of its own goes with the one above, and a label has its block's.
        starts = {name: key[0] for name, key in zip(names.values(), (labels or {}).values(), strict=True)}
        addresses: list[int | None] = []
        for row in rows:
            own = starts.get(row[0][0], self.address(row)) if row else None
            addresses.append(addresses[-1] if own is None and addresses else own)
        return {
            "lines": ["".join(text for text, _ in row) for row in rows],
            "checked": [self.checked(row) for row in rows],
            "addresses": [None if address is None else hex(address - self.shift) for address in addresses],
        }

    def label(self, key: Key) -> str:
        return f"block_{key[0] - self.shift:x}" + (f"_{key[1]}".replace("-", "m") if key[1] else "")

    def address(self, row: list[tuple[str, Any]]) -> int | None:
        """That of the line's statement, or of its first call, rather than of an operand computed earlier."""
        parts = [part for _, part in row if isinstance(part, c.CConstruct) and not isinstance(part, c.CLabel)]
        for kind in (c.CFunctionCall, c.CStatement, c.CConstruct):
            for part in parts:
                address = part.tags.get("ins_addr")
                if isinstance(part, kind) and address is not None and address < GraphPrinter.FIRST_LABEL:
                    return int(address)
        return None

    def checked(self, row: list[tuple[str, Any]]) -> str:
        line = "".join(self.mended(text, part) for text, part in row)
        if computed := re.search(r"goto \*\(\(void \*\)(\(.*\))\);$", line):
            return f"{line[: computed.start()]}{JUMP}((long){computed[1]});"
        if (far := re.search(r"goto LABEL_(0x[0-9a-f]+);$", line)) and int(far[1], 16) not in self.blocks:
            return f"{line[: far.start()]}{JUMP}({far[1]});"
        kinds = (c.CFunctionCall, c.CAssignment, c.CDirtyExpression)
        if any(isinstance(part, kinds) and part.tags.get("ins_addr") in self.dead_ends for _, part in row):
            return re.sub(r"^(?!\s*(?:return|for|\})\W)(.*);( */\*.*\*/)?$", rf"\1, {END}();", line)
        return line

    def mended(self, text: str, part: Any) -> str:
        if text in ("/* unsupported instruction */", "/* unsupported call */"):
            return "cfgkat_unsupported"
        if text == "<unknown-type>":
            return "char cfgkat_unknown"
        if re.search(r" \(\d+ bits\)\[", text) and not isinstance(part, c.CConstant):
            return re.sub(r" \(\d+ bits\)(?=\[)", "", text)
        if isinstance(part, OPERATORS) and re.fullmatch(r"[A-Za-z_]\w*", text):
            self.operators.add(text)
        if not isinstance(part, NAMED) or not re.match(r"[A-Za-z_.:$][^\"']*$", text) or text == ".":
            return text
        if isinstance(part, c.CFunctionCall):
            # A function that a local hides is printed as `::err`, and one text may have that local alone.
            text = re.sub(r"^::(?=\w+$)", "", text)
            # `struct stat` is printed with a typedef, which the function of that name would clash with.
            clashes = text in self.types
        else:
            clashes = isinstance(part, c.CVariable) and bool(self.functions.get_addrs_by_name(text))
        name = identifier(text) + ("$" if clashes else "")
        if name != text:
            self.spellings[name] = text
        if isinstance(part, c.CFunctionCall):
            self.calls.setdefault(name, []).append(part)
        return name

    def declarations(self) -> str:
        """Of what the texts call, on one line."""
        lines = [f"_Noreturn void {END}(void), {JUMP}(long);", "extern int errno;"]
        lines += [f"__attribute__((const)) unsigned long {name}();" for name in sorted(self.operators)]
        declared = (identifier(self.name), ERRNO)
        lines += [prototype(name, calls) for name, calls in sorted(self.calls.items()) if name not in declared]
        return " ".join(lines)


def identifier(name: str) -> str:
    """Symbols hold dots and colons, as in `parse.part.0`."""
    return re.sub(r"[^\w$]", "$", name, flags=re.ASCII)


def prototype(name: str, calls: list[Any]) -> str:
    """angr leaves out the casts that a callee's type implies, so the type must be the one that angr has."""
    if calls[0].callee_func is None and INTRINSIC.fullmatch(name):
        return f"__attribute__((const)) unsigned long {name}();"
    own = calls[0].prototype
    fits = all(call.prototype is own and len(call.args) == len(own.args) for call in calls)
    parameters = [scalar(argument) for argument in own.args]
    listed = ", ".join(filter(None, parameters)) if fits and all(parameters) else ""
    callee = calls[0].callee_func
    pure = READERS.fullmatch(name) and callee is not None and (callee.is_plt or callee.is_simprocedure)
    return f"{'__attribute__((pure)) ' if pure else ''}{scalar(own.returnty) or 'long'} {name}({listed});"


def scalar(kind: SimType | None) -> str | None:
    """A type in words that need no other declaration, if it has such."""
    while isinstance(kind, TypeRef):
        kind = kind.type
    if isinstance(kind, SimTypePointer):
        return f"{scalar(kind.pts_to) or 'void'} *"
    if isinstance(kind, SimTypeBottom) or kind is None or kind._arch is None:
        return None
    if isinstance(kind, SimTypeFloat):
        return {32: "float", 64: "double"}.get(kind.size, "long double")
    word = {8: "char", 16: "short", 32: "int", 64: "long long"}.get(kind.size)
    if word is None or not isinstance(kind, SimTypeInt | SimTypeChar):
        return None
    # The generator prints every char as plain.
    return word if kind.signed or isinstance(kind, SimTypeChar) else f"unsigned {word}"
