// Lengths of time, between text such as `1h30m` and milliseconds.

/** From the longest to the shortest. Months and years are left out, as their length varies. */
const UNITS = [
  { symbol: 'w', ms: 604_800_000, names: /^(w|weeks?)$/i },
  { symbol: 'd', ms: 86_400_000, names: /^(d|days?)$/i },
  { symbol: 'h', ms: 3_600_000, names: /^(h|hrs?|hours?)$/i },
  { symbol: 'm', ms: 60_000, names: /^(m|mins?|minutes?)$/i },
  { symbol: 's', ms: 1000, names: /^(s|secs?|seconds?)$/i },
  { symbol: 'ms', ms: 1, names: /^(ms|msecs?|millis|milliseconds?)$/i },
];

/** The milliseconds that `text` stands for, or `undefined`. Units go from long to short. */
export function parseDuration(text: string): number | undefined {
  const trimmed = text.trim();
  if (/^0+(\.0+)?$/.test(trimmed)) return 0;
  const part = /(\d+(?:\.\d+)?|\.\d+)\s*([a-z]+)\s*/iy;
  let total = 0;
  let longer = Infinity;
  do {
    const [, amount = '', name = ''] = part.exec(trimmed) ?? [];
    const unit = UNITS.find(({ names }) => names.test(name));
    // To many programs a capital M is a month.
    if (!unit || name === 'M' || unit.ms >= longer) return undefined;
    // Whole digits are multiplied first, since 1.1 * 1000 is 1100.0000000000002.
    const [whole = '', fraction = ''] = amount.split('.');
    total +=
      unit.ms === 1 ? Number(amount) : (Number(whole + fraction) * unit.ms) / 10 ** fraction.length;
    longer = unit.ms;
  } while (part.lastIndex < trimmed.length);
  return total <= Number.MAX_SAFE_INTEGER ? total : undefined;
}

export function formatDuration(ms: number): string {
  if (!Number.isSafeInteger(ms) || ms < 0) return `${ms}ms`;
  let text = '';
  let rest = ms;
  // People write 14d rather than 2w.
  for (const unit of UNITS.slice(1)) {
    if (rest >= unit.ms) text += `${Math.floor(rest / unit.ms)}${unit.symbol}`;
    rest %= unit.ms;
  }
  return text || '0s';
}
