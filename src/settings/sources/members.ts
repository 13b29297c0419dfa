// Tells of a variable or flag that tries to set one member of a `json` or `list` setting, as
// APP_DB__HOST does for `db`. Such a setting is only ever set whole, so the attempt has no effect.
import type { Catalogue, Declared } from '../catalogue.js';

/** The setting whose member the variable names. Without a prefix, `DB_HOST` is likely another program's. */
export function wholeOfVariable(
  name: string,
  catalogue: Catalogue,
  prefix: string,
): Declared | undefined {
  // A variable that names a file has a warning of its own.
  const separator = prefix ? /^(__|_(?!FILE$))/ : /^__/;
  return wholeOf(name, separator, catalogue, ({ variables }) => variables);
}

export function wholeOfFlag(name: string, catalogue: Catalogue): Declared | undefined {
  return wholeOf(name, /^\./, catalogue, ({ flag, key }) => [flag, `--${key}`]);
}

function wholeOf(
  name: string,
  separator: RegExp,
  catalogue: Catalogue,
  namesOf: (setting: Declared) => readonly string[],
): Declared | undefined {
  const isMember = ({ kind }: Declared, whole: string) => {
    if (name.slice(0, whole.length).toUpperCase() !== whole.toUpperCase()) return false;
    const rest = name.slice(whole.length);
    const member = rest.replace(separator, '');
    return member !== rest && (kind === 'json' ? member !== '' : /^\d+$/.test(member));
  };
  return [...catalogue.values()]
    .filter(({ kind }) => kind === 'json' || kind === 'list')
    .sort((a, b) => b.key.length - a.key.length)
    .find((setting) => namesOf(setting).some((whole) => isMember(setting, whole)));
}

/** The rest of a sentence about the attempt. `name` is the setting's own variable or flag. */
export function howToSet({ key, kind }: Declared, name: string): string {
  return kind === 'list'
    ? `${key} is a list, which is set whole. Give every item, as in ${name}=a,b.`
    : `${key} is a json setting, which is set whole. Give all of it as JSON in ${name}, or make the member a setting of its own, with a key such as ${key}.host.`;
}
