import { didYouMean } from '../shared/did-you-mean.js';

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

/** Offers the closest of the `known` names, however their words are joined. */
export function suggestName(name: string, known: readonly string[]): string {
  return didYouMean(name, known, fold);
}
