// The one statement that `--calls` adds to each of the app's files.
//
// It hands over a function that is never called. Because that mentions `eval`, the engine keeps every
// top-level variable of the file, exported or not, and can be asked for them. The statement comes
// after the file's last line, so no line or column moves.

/** The global function that the statement calls. */
export const PROBE = '__unthreadProbe';

const START = `\n;${PROBE}(`;

export function withProbe(source: string): string {
  return source.includes(START) ? source : `${source}${START}() => eval(''));\n`;
}

/** What a load hook gives for one of the app's files. It leaves a file without source to `require`. */
export function withProbeIfCode<Loaded extends { format?: string | null; source?: unknown }>(
  loaded: Loaded,
): Loaded {
  const { format, source } = loaded;
  if (source == null || !/^(module|commonjs)/.test(format ?? '')) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
  return { ...loaded, source: withProbe(text) };
}

export function withoutProbe(source: string): string {
  const start = source.lastIndexOf(START);
  return start < 0 ? source : source.slice(0, start);
}
