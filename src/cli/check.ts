// What `unthread check` prints.
import { printable } from '../shared/printable.js';
import type { Entry, Report } from './report.js';
import { count, entryText, toJson } from './wording.js';

/** Advice stays a warning. */
export function withWarningsAsFaults(report: Report): Report {
  const problems = [...report.problems, ...report.warnings.filter(({ advice }) => !advice)];
  return { ...report, problems, warnings: report.warnings.filter(({ advice }) => advice) };
}

export function passes({ problems, warnings }: Report, maxWarnings: number): boolean {
  return !problems.length && warnings.length <= maxWarnings;
}

/** Every fault and warning, however many there are, and then one line that sums up. */
export function checkAsText(report: Report, maxWarnings: number): string {
  const { problems, warnings, calls } = report;
  const unread = (calls?.unread ?? []).map(
    ({ file, reason }) => `The calls in ${printable(file)} could not be read: ${printable(reason)}`,
  );
  return [
    ...problems.map((entry) => entryText(entry, false)),
    ...warnings.map((entry) => entryText(entry, true)),
    ...(unread.length ? [unread.join('\n')] : []),
    summaryOf(report, maxWarnings),
  ].join('\n\n');
}

function summaryOf({ graph, problems, warnings, calls }: Report, maxWarnings: number): string {
  const verdict = problems.length ? count(problems.length, 'fault') : 'No faults';
  const bindings = count(graph.nodes.filter(({ kind }) => kind !== 'fault').length, 'binding');
  const modules = count(graph.modules.length, 'module');
  const seen = calls
    ? `${bindings}, ${modules} and ${count(calls.checked, 'call')}`
    : `${bindings} and ${modules}`;
  const counted = warnings.filter(({ advice }) => !advice).length;
  const which = counted === warnings.length ? 'which' : `${counted} of which`;
  const underStrict = counted ? `, ${which} --strict would count as faults` : '';
  return [
    `${verdict} in ${seen}.`,
    calls?.unchecked.length && `${count(calls.unchecked.length, 'call')} could not be checked.`,
    calls?.unread.length && `${count(calls.unread.length, 'file')} could not be read.`,
    warnings.length && `${count(warnings.length, 'warning')}${underStrict}.`,
    warnings.length > maxWarnings && `--max-warnings allows ${maxWarnings}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The same for tools. A node's id means nothing without the graph, so it is left out. */
export function checkAsJson({ problems, warnings, calls }: Report, ok: boolean): string {
  const plain = ({ code, message, path, module, advice, location }: Entry) => ({
    code,
    message,
    path,
    module,
    advice,
    location,
  });
  return toJson({
    ok,
    problems: problems.map(plain),
    warnings: warnings.map(plain),
    calls: calls && { checked: calls.checked, unchecked: calls.unchecked },
    unread: calls?.unread,
  });
}
