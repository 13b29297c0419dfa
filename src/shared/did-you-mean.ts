// Suggestions for a misspelt name, for every entry point.

/** Longer text is no typo of a name, and comparing it would be slow. */
const LONGEST = 200;

/**
 * A sentence that offers the closest of the `known` names, or '' if none is close. `simplify` takes
 * out the differences that do not count, which by default are those of case.
 */
export function didYouMean(
  name: string,
  known: Iterable<string>,
  simplify = (text: string) => text.toLowerCase(),
): string {
  const wanted = simplify(name);
  if (wanted.length > LONGEST) return '';
  let allowed = Math.min(3, Math.floor((wanted.length + 1) / 3));
  let best: string | undefined;
  for (const candidate of known) {
    const simple = simplify(candidate);
    if (Math.abs(simple.length - wanted.length) > allowed) continue;
    const edits = editDistance(wanted, simple);
    if (edits <= allowed) [best, allowed] = [candidate, edits - 1];
  }
  return best === undefined ? '' : ` Did you mean ${best}?`;
}

/** The same for the names of tokens, which two different tokens may share. */
export function didYouMeanToken(name: string, known: readonly string[]): string {
  return known.includes(name)
    ? ` A different token is also named ${name}: did you mean that one?`
    : didYouMean(name, known);
}

/** Insertions, deletions, substitutions and swaps of neighbours count one each. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = i && j && a[i] === b[j - 1] && a[i - 1] === b[j] ? older[j - 1]! + 1 : Infinity;
      row.push(Math.min(row[j]! + 1, above[j + 1]! + 1, above[j]! + (a[i] === b[j] ? 0 : 1), swap));
    }
    [older, above] = [above, row];
  }
  return above[b.length]!;
}
