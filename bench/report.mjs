export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

export function duration(nanoseconds) {
  const [unit, size] = [
    ['ms', 1e6],
    ['µs', 1e3],
  ].find(([, size]) => nanoseconds >= size) ?? ['ns', 1];
  return `${Number((nanoseconds / size).toPrecision(3))} ${unit}`;
}

/** A measured figure beside its target. */
export function verdict(label, value, { atLeast, atMost, unit = 'x' }) {
  const met = atLeast === undefined ? value <= atMost : value >= atLeast;
  const target = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  console.log(
    `  ${label}: ${value.toFixed(2)}${unit} (target: ${target}${unit}) ${met ? 'met' : 'MISSED'}`,
  );
}
