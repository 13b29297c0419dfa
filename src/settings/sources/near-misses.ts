// Warns of variables that are no setting's, but look as if they were meant for one.
import { didYouMean } from '../../shared/did-you-mean.js';
import type { Warning } from '../../shared/warn.js';
import { fileVariablesOf, type Catalogue } from '../catalogue.js';
import { fold } from '../names.js';
import { Slips } from '../secrets/slips.js';
import type { Reading, Stranger } from './given.js';
import { howToSet, wholeOfVariable } from './members.js';

/** `referenced` are the variables that a file fills in, and so are in use. */
export function nearMisses(
  readings: readonly Reading[],
  catalogue: Catalogue,
  prefix: string,
  referenced: ReadonlySet<string>,
): Warning[] {
  const strangers = readings
    .flatMap((reading) => reading.strangers)
    .filter((each) => !referenced.has(each.name) && !isFromKubernetes(each));
  if (!strangers.length) return [];
  const slips = new Slips(catalogue);
  const known = [...catalogue.values()].flatMap((setting) => [
    setting.variable,
    ...fileVariablesOf(setting, catalogue).slice(0, 1),
  ]);
  // The prefix is left out, or a long one would make any two names seem close.
  const ownPart = (name: string) => name.slice(prefix.length);
  return strangers.flatMap(({ name, source }) => {
    const whole = wholeOfVariable(name, catalogue, prefix);
    const others = known.filter((each) => each !== whole?.variable);
    const suggestion = prefix && didYouMean(name, others, (each) => fold(ownPart(each)));
    const hint = suggestion + (whole ? ` ${howToSet(whole, whole.variable)}` : '');
    if (!hint) return [];
    // A secret may have run into the name of its variable. A misspelt _FILE only looks like that.
    const shown = slips.mayName(ownPart(name).replace(/_F[A-Z]{2,4}$/, ''), true)
      ? name
      : 'A variable';
    const message = `${source ? `${source}: ` : ''}${shown} is not a setting.${hint} If it is meant for something else, list it in ignoreVariables.`;
    return [{ code: 'NEAR_MISS', message }];
  });
}

/** Kubernetes gives each pod these for every service, whose name may well be the app's prefix. */
function isFromKubernetes({ name, value }: Stranger): boolean {
  return (
    /_SERVICE_(HOST|PORT(_\w+)?)$|_PORT_\d+_(TCP|UDP|SCTP)(_(PROTO|PORT|ADDR))?$/.test(name) ||
    (name.endsWith('_PORT') && /^(tcp|udp|sctp):\/\//.test(value))
  );
}
