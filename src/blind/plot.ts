import type { BlindedUnit } from "./output.js";

// The bar plot of section 4 of the paper: how many functions have each cyclomatic complexity.

export const PLOT_FILE = "complexity.svg";

interface Bin {
  label: string;
  /** Blinded, and not. */
  counts: [number, number];
}

const SERIES = [
  { name: "blinded", colour: "#3572b0" },
  { name: "not blinded", colour: "#d9620f" },
] as const;

/** Each complexity up to this has its own bin. The long tail is cut at `TAIL`. */
const SINGLE = 20;
const TAIL = [30, 50, 100, Number.POSITIVE_INFINITY];
const FEWEST_BINS = 10;

const [WIDTH, HEIGHT] = [1000, 440];
const PLOT = { left: 70, right: 980, top: 70, bottom: 380 } as const;

export function complexityPlot(units: readonly BlindedUnit[]): string {
  const bins = binsOf(units);
  const most = Math.max(1, ...bins.flatMap((bin) => bin.counts));
  const step = tickStep(most);
  const ticks = Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
  const y = (count: number): number => PLOT.bottom - ((PLOT.bottom - PLOT.top) * count) / ticks[ticks.length - 1];
  const totals = SERIES.map((_, series) => bins.reduce((sum, bin) => sum + bin.counts[series], 0));
  const title = "Functions by cyclomatic complexity";
  const parts = [
    `<title>${title}: ${totals[0]} blinded, ${totals[1]} not</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(PLOT.left, 32, title, 'font-size="17" font-weight="bold" text-anchor="start"'),
    ...SERIES.flatMap(({ name, colour }, series) => [
      `<rect x="${680 + 150 * series}" y="21" width="12" height="12" fill="${colour}"/>`,
      text(698 + 150 * series, 32, `${name} (${totals[series]})`, 'font-size="13" text-anchor="start"'),
    ]),
    ...ticks.flatMap((tick) => [
      `<path d="M${PLOT.left} ${y(tick).toFixed(1)}H${PLOT.right}" stroke="${tick === 0 ? "#555" : "#e3e3e3"}"/>`,
      text(PLOT.left - 8, y(tick) + 4, tick, 'text-anchor="end"'),
    ]),
    ...bins.flatMap((bin, index) => column(bin, index, (PLOT.right - PLOT.left) / bins.length, y)),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 16, "cyclomatic complexity (CCN)", 'font-size="13"'),
    text(-(PLOT.top + PLOT.bottom) / 2, 22, "functions", 'font-size="13" transform="rotate(-90)"'),
  ];
  const style = 'font-family="sans-serif" font-size="11" text-anchor="middle" fill="#222"';
  const frame = `width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" role="img" ${frame} ${style}>\n${parts.join("\n")}\n</svg>\n`;
}

function binsOf(units: readonly BlindedUnit[]): Bin[] {
  const highs = [...Array.from({ length: SINGLE }, (_, i) => i + 1), ...TAIL];
  const bins = highs.map((high, i): Bin => {
    const low = (highs[i - 1] ?? 0) + 1;
    return { label: low === high ? `${low}` : Number.isFinite(high) ? `${low}–${high}` : `${low}+`, counts: [0, 0] };
  });
  let used = FEWEST_BINS;
  for (const it of units.flatMap((unit) => unit.functions)) {
    const index = highs.findIndex((high) => it.ccn <= high);
    bins[index].counts["reason" in it ? 1 : 0]++;
    used = Math.max(used, index + 1);
  }
  return bins.slice(0, used);
}

/** 1, 2 or 5 times a power of ten, for at most six steps. */
function tickStep(most: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / 6)));
  return [1, 2, 5].map((it) => it * power).find((step) => most <= 6 * step) ?? 10 * power;
}

function column({ label, counts }: Bin, index: number, width: number, y: (count: number) => number): string[] {
  const middle = PLOT.left + (index + 0.5) * width;
  const bar = 0.42 * width;
  const bars = SERIES.flatMap(({ name, colour }, series) => {
    const count = counts[series];
    if (count === 0) return [];
    // One function among thousands must still show.
    const height = Math.max(2, PLOT.bottom - y(count));
    const [x, top] = [middle + (counts.includes(0) ? -0.5 : series - 1) * bar, PLOT.bottom - height];
    const box = `x="${x.toFixed(1)}" y="${top.toFixed(1)}" width="${bar.toFixed(1)}" height="${height.toFixed(1)}"`;
    return [
      `<rect ${box} fill="${colour}"><title>CCN ${label}: ${count} ${name}</title></rect>`,
      text(x + bar / 2, top - 4, count, `font-size="10" fill="${colour}"`),
    ];
  });
  return [...bars, text(middle, PLOT.bottom + 16, label, index < SINGLE ? "" : 'font-size="10"')];
}

function text(x: number, y: number, content: string | number, attributes: string): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${content}</text>`;
}
