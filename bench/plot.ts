/** One bar: how many times as fast as its baseline some work is. */
export interface Bar {
  label: string;
  times: number;
}

const ROW = 22;
const LABELS = 400;
const WIDTH = 400;
const TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 64];

/** Bars on a logarithmic axis that start at 1, so that slower points left and faster right. */
export function plot(bars: readonly Bar[]): string {
  const [least, most] = [TICKS[0], TICKS[TICKS.length - 1]].map(Math.log2);
  const x = (times: number): number =>
    Math.round(LABELS + (WIDTH * (Math.min(Math.max(Math.log2(times), least), most) - least)) / (most - least));
  const bottom = (bars.length + 1) * ROW + 10;
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${x(tick)} ${ROW + 6}V${bottom}" stroke="${tick === 1 ? "#444" : "#ddd"}"/>` +
      `<text x="${x(tick)}" y="${bottom + 16}" text-anchor="middle">${tick}</text>`,
  );
  const rows = bars.map(({ label, times }, i) => {
    const y = (i + 1) * ROW + 12;
    const [from, to] = [x(1), x(times)].sort((a, b) => a - b);
    return (
      `<text x="${LABELS - 8}" y="${y + 12}" text-anchor="end">${label}</text>` +
      `<rect x="${from}" y="${y}" width="${to - from}" height="${ROW - 6}" fill="${times < 1 ? "#c8702a" : "#2a6fb0"}"/>` +
      `<text x="${to + 5}" y="${y + 12}">${times.toFixed(times < 1 ? 2 : 1)}</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${LABELS + WIDTH + 50} ${bottom + 26}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="${LABELS + WIDTH / 2}" y="18" text-anchor="middle" font-weight="bold">Times as fast as the baseline</text>`,
    ...grid,
    ...rows,
    "</svg>\n",
  ].join("\n");
}
