type Paint = (text: string) => string;

export type Palette = Readonly<Record<"bold" | "dim" | "red" | "green" | "yellow" | "cyan" | "magenta", Paint>>;

const same: Paint = (text) => text;

export const PLAIN: Palette = {
  bold: same,
  dim: same,
  red: same,
  green: same,
  yellow: same,
  cyan: same,
  magenta: same,
};

/** The colour of each verdict, of a result or of a commit. */
export const COLOURS = {
  equivalent: "green",
  different: "red",
  unknown: "yellow",
  missing: "red",
  added: "dim",
  empty: "dim",
  error: "red",
} as const;
