// Reads settings from the variables of the process.
import { fileVariablesOf, type Catalogue } from '../catalogue.js';
import { fold } from '../names.js';
import { untyped } from '../values/raw.js';
import { emptyReading, givenTwice, type Environment, type Reading } from './given.js';

export function readEnvironment(env: Environment, catalogue: Catalogue, prefix = ''): Reading {
  const reading = emptyReading();
  const isSet = (name: string | undefined): name is string =>
    name !== undefined && env[name] !== undefined;
  const isFilled = (name: string) => isSet(name) && String(env[name]).trim() !== '';
  for (const setting of catalogue.values()) {
    const { key, variable, variables, variableAsTyped } = setting;
    const spellings = variables.some(isSet) ? variables : [variableAsTyped];
    const files = fileVariablesOf(setting, catalogue).filter(isFilled);
    const names = [...spellings.filter(isSet), ...files];
    const [source] = names;
    if (source === undefined) {
      // Without a prefix, a name such as LOG_FILE is likely another program's.
      if (prefix && isFilled(`${variable}_FILE`) && !catalogue.has(fold(`${key}File`))) {
        reading.warnings.push(`${variable}_FILE is ignored, because ${key} is not a secret.`);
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
