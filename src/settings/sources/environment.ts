// Reads settings from the variables of the process.
import { fileVariablesOf, type Catalogue } from '../catalogue.js';
import { fold } from '../names.js';
import { untyped, type Raw } from '../values/raw.js';
import { emptyReading, givenTwice, mayBeOurs } from './given.js';
import type { Environment, Reading, Stranger, VariableRules } from './given.js';

export function readEnvironment(
  env: Environment,
  catalogue: Catalogue,
  rules: VariableRules,
): Reading {
  const { prefix, ignored } = rules;
  const reading = {
    ...emptyReading(),
    secrets: secretsIn(env, catalogue),
    strangers: strangersIn(env, catalogue, rules),
  };
  const isSet = (name: string | undefined): name is string =>
    name !== undefined && env[name] !== undefined && !ignored.has(name);
  const isFilled = (name: string) => isSet(name) && String(env[name]).trim() !== '';
  for (const setting of catalogue.values()) {
    const { key, variable, variables, variableAsTyped } = setting;
    const spellings = variables.some(isSet) ? variables : [variableAsTyped];
    const files = fileVariablesOf(setting, catalogue).filter(isFilled);
    // A blank beside a file is only the place where the secret would otherwise go.
    const names = [
      ...spellings.filter(isSet).filter((name) => !files.length || isFilled(name)),
      ...files,
    ];
    const [source] = names;
    if (source === undefined) {
      // Without a prefix, a name such as LOG_FILE is likely another program's.
      if (prefix && isFilled(`${variable}_FILE`) && !catalogue.has(fold(`${key}File`))) {
        reading.warnings.push({
          message: `${variable}_FILE is ignored, because ${key} is not a secret.`,
        });
      }
      continue;
    }
    const namesFile = files.includes(source);
    const rival = names.find(
      (name) => env[name] !== env[source] || files.includes(name) !== namesFile,
    );
    if (rival) reading.problems.push(givenTwice(setting, source, [source, rival]));
    else reading.given.push({ setting, raw: untyped(String(env[source])), source, namesFile });
  }
  return reading;
}

/** The values of the variables that are named like a secret, in any case. */
export function secretsIn(env: Environment, catalogue: Catalogue): Raw[] {
  const secrets = [...catalogue.values()].filter(({ secret }) => secret);
  const names = new Set(secrets.map(({ variable }) => fold(variable)));
  return Object.keys(names.size ? env : {})
    .filter((name) => names.has(fold(name)) && env[name] !== undefined)
    .map((name) => untyped(String(env[name])));
}

function strangersIn(env: Environment, catalogue: Catalogue, rules: VariableRules): Stranger[] {
  const ours = new Set(
    [...catalogue.values()].flatMap(({ variables, variableAsTyped }) => [
      ...variables.flatMap((name) => [name, `${name}_FILE`]),
      variableAsTyped,
    ]),
  );
  // On Windows a variable answers to its name in any case.
  const isOurs = (name: string) =>
    ours.has(name) || (ours.has(name.toUpperCase()) && env[name.toUpperCase()] === env[name]);
  return Object.keys(env)
    .filter((name) => mayBeOurs(name, rules) && !rules.ignored.has(name))
    .filter((name) => env[name] !== undefined && !isOurs(name))
    .map((name) => ({ name, value: String(env[name]) }));
}
