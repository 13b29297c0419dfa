import { distance } from 'fastest-levenshtein';

/** A sentence that offers the `known` names nearest to `name`, or '' if none is near. */
export function suggest(name: string, known: readonly string[]): string {
  const wanted = name.toLowerCase();
  const near = [...new Set(known)]
    .map((candidate) => ({ candidate, edits: distance(wanted, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= Math.min(3, Math.ceil(wanted.length / 3)))
    .sort((a, b) => a.edits - b.edits)
    .filter(({ edits }, index, all) => index < 3 && edits === all[0]!.edits);
  return near.length ? ` Did you mean ${near.map(({ candidate }) => candidate).join(' or ')}?` : '';
}
