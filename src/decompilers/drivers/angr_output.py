"""Runs angr's decompiler on one function, through its public interface."""

from typing import Any

# By default angr prints "..." for whatever lies more than 16 operators deep.
WHOLE_EXPRESSIONS = 10**6


def run_decompiler(project: Any, function: Any, cfg: Any) -> tuple[Any, str | None]:
    """The finished analysis, which has text, and what angr itself says is wrong with that text."""
    result = project.analyses.Decompiler(function, cfg=cfg, expr_collapse_depth=WHOLE_EXPRESSIONS)
    errors = "; ".join(dict.fromkeys(describe(error) for error in result.errors))
    if result.codegen is None or not result.codegen.text:
        raise RuntimeError(errors or "no code was generated")
    if result.structuring_failures:
        return result, "could not structure the function, and left code out"
    return result, f"failed, and tried again with fewer passes: {errors}" if errors else None


def describe(error: Any) -> str:
    """An entry of an analysis's log on one line, without its traceback."""
    text = error.message if error.exc_value is None else f"{type(error.exc_value).__name__}: {error.exc_value}"
    return str(text).partition("\n")[0]
