import { FALSE, Guards, TRUE } from "../../decide/logic/guards.js";
import { PairTable } from "../../decide/pair-table.js";
import { Form, type SexpTree } from "../../kat/sexp-tree.js";

/** The guards of a pair's tests. Each name is a Boolean variable. */
export class PairGuards {
  readonly guards = new Guards();
  /** For each variable, a node of the tree that names it. */
  readonly names: number[] = [];
  /** Numbers the names, as `guards` numbers their variables. */
  private readonly variables = new PairTable();
  private readonly primitives: number[] = [];
  private readonly operands: number[] = [];

  constructor(private readonly tree: SexpTree) {}

  guardOf(test: number): number {
    const { tree, operands, guards } = this;
    let size = 0;
    for (let node = tree.end(test) - 1; node >= test; node--) {
      const form = tree.form(node);
      if (form === Form.name) operands[size++] = this.primitive(node);
      else if (form === Form.not) operands[size - 1] ^= 1;
      else if (form === Form.true || form === Form.false) operands[size++] = form === Form.true ? TRUE : FALSE;
      else {
        const dual = form === Form.or ? 1 : 0;
        let guard = TRUE;
        for (let part = node + 1; part < tree.end(node); part = tree.end(part)) {
          guard = guards.and(guard, operands[--size] ^ dual);
        }
        operands[size++] = guard ^ dual;
      }
    }
    return operands[0];
  }

  /** Whether no name stands twice in the test. */
  readsOnce(test: number): boolean {
    const names = this.tree.cells.subarray(test, this.tree.end(test)).filter((cell) => cell >= 0);
    return new Set(names).size === names.length;
  }

  private primitive(node: number): number {
    const variable = this.variables.intern(this.tree.cells[node], 0);
    if (variable === this.primitives.length) {
      this.primitives.push(this.guards.boolean());
      this.names.push(node);
    }
    return this.primitives[variable];
  }
}
