import { closest, distance } from 'fastest-levenshtein';

/** What all spellings of a key share: `dataDir`, `data-dir` and `DATA_DIR` give `datadir`. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[-_.\s]/g, '');
}

function wordsOf(key: string): string[] {
  return key
    .split(/[-_.\s]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u)
    .filter(Boolean);
}

export function flagOf(key: string): string {
  return `--${wordsOf(key).join('-').toLowerCase()}`;
}

export function variableOf(key: string, prefix: string): string {
  return prefix + wordsOf(key).join('_').toUpperCase();
}

/** A sentence that offers the closest of the `known` names, or '' if none is close. */
export function didYouMean(name: string, known: readonly string[]): string {
  const wanted = fold(name);
  if (!known.length || wanted.length > 100) return '';
  const folded = known.map(fold);
  const best = closest(wanted, folded);
  // Two edits for a short name, since swapped letters count as two.
  const limit = Math.min(wanted.length - 2, Math.max(2, wanted.length / 3));
  return distance(wanted, best) <= limit ? ` Did you mean ${known[folded.indexOf(best)]}?` : '';
}
