// Turns a position in the code that ran into a place in the source that the user wrote.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import { remember } from '../../shared/collections.js';
import type { Location } from '../report.js';
import type { Engine, Position } from './engine.js';
import { ownFile, realPathOf, shownPath } from './own-files.js';

export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;
const NAME_AT_END = /[\p{ID_Continue}$]*$/u;

export class Sources {
  readonly #maps = new Map<string, TraceMap | null>();
  readonly #lines = new Map<string, string[]>();

  constructor(private readonly engine: Engine) {}

  /**
   * The position in the user's source. There is none for a helper that a compiler has added, or for
   * a package in a bundle. Without a usable source map, the file that ran is the source.
   */
  original(position: Position): Position | undefined {
    const map = this.#mapOf(position.path);
    if (!map) return position;
    const found = originalPositionFor(map, { line: position.line + 1, column: position.column });
    if (found.source === null) return undefined;
    // Some compilers write a source as a URL, and others as a path, in which `#` and `%` mean nothing.
    const source = [found.source, found.source.replace(/[#?%]/g, encodeURIComponent)].find(
      realPathOf,
    );
    if (!source) return position;
    const path = ownFile(source);
    return path ? { path, line: found.line - 1, column: found.column } : undefined;
  }

  /** Compilers map a call to the start or to the end of the function's name. This is always the start. */
  startOfName(at: Position): Position {
    const before = this.linesOf(at.path)[at.line]?.slice(Math.max(0, at.column - 200), at.column);
    return { ...at, column: at.column - NAME_AT_END.exec(before ?? '')![0].length };
  }

  linesOf(path: string): string[] {
    return remember(this.#lines, path, () =>
      readFileSync(path, 'utf8')
        .replace(/^\uFEFF/, '')
        .split(LINE_BREAK),
    );
  }

  #mapOf(path: string): TraceMap | null {
    return remember(this.#maps, path, () => {
      const url = this.engine.scriptAt(path)?.sourceMapUrl;
      if (!url) return null;
      const base = pathToFileURL(path);
      try {
        if (url.startsWith('data:')) return new AnyMap(contentOf(url), base.href);
        const file = new URL(url, base);
        return new AnyMap(readFileSync(file, 'utf8'), file.href);
      } catch {
        return null;
      }
    });
  }
}

function contentOf(dataUrl: string): string {
  const comma = dataUrl.indexOf(',');
  const data = dataUrl.slice(comma + 1);
  return dataUrl.slice(0, comma).endsWith(';base64')
    ? Buffer.from(data, 'base64').toString()
    : decodeURIComponent(data);
}

export function toLocation({ path, line, column }: Position): Location {
  return { file: shownPath(path), line: line + 1, column: column + 1 };
}
