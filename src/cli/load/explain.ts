// Words what the user's file has thrown, without our own frames and without the app's secrets.
import { join } from 'node:path';
import { inspect, types } from 'node:util';
import { isObject } from '../../shared/collections.js';
import { withoutSecrets } from '../../shared/secrets.js';
import { isTypeScript } from './import-file.js';

/** With source maps on, a frame names our source and not the built file. */
const OWN_CODE = [__filename, join(__dirname, '..', '..', 'src', 'cli')];

export function explain(thrown: unknown, file: string): string {
  const lines = withoutSecrets(inspect(masked(thrown))).split('\n');
  const ours = (line: string) =>
    /[ (]node:/.test(line) || OWN_CODE.some((path) => line.includes(path));
  const text = lines
    .map((line) => (/^\s+at /.test(line) && ours(line) ? line.endsWith('{') && '{' : line))
    .filter((line) => line !== false)
    .join('\n');
  const unreadable = /SyntaxError|ERR_UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND/.test(text);
  return unreadable && isTypeScript(file)
    ? `${text}\nTypeScript needs a loader, such as --import tsx or --require ts-node/register. Or name the compiled file.`
    : text;
}

/** As deep as `inspect` shows. */
const DEPTH = 3;

/**
 * `inspect` escapes, indents and shortens text, after which a secret may no longer be found. So the
 * text is masked where it lies. The process is about to end, and nothing reads these objects again.
 */
function masked(value: unknown, depth = 0): unknown {
  if (typeof value === 'string') return withoutSecrets(value);
  if (!isObject(value) || depth > DEPTH || types.isProxy(value)) return value;
  if (ArrayBuffer.isView(value)) return value;
  for (const key of Object.getOwnPropertyNames(value)) {
    const isStack = key === 'stack' && value instanceof Error;
    const member: unknown = isStack
      ? value.stack
      : Object.getOwnPropertyDescriptor(value, key)?.value;
    const shown = masked(member, depth + 1);
    if (typeof member === 'string' && shown !== member) Reflect.set(value, key, shown);
  }
  return value;
}
