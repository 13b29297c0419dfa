// Measures this checkout beside the release, with no other container: it may be 10% slower at most,
// or 40% with disposal, where one route for every shutdown is worth more than that fraction of a microsecond.
import { copyFileSync } from 'node:fs';
import { buildRelease, RELEASE, releaseFolder, whyNoRelease } from './release.mjs';
import { duration, median, ratio, verdict } from './report.mjs';
import { launchInTurn, SIZES, writeApp } from './start-up-apps.mjs';
import { takeTurns } from './turns.mjs';

// The engine optimizes the same code differently in each process. To tell 10% from chance, this
// takes more launches than the comparison with other containers does, with fewer rounds in each.
const TURNS = { launches: 13, rounds: 9 };
const START_UPS = 31;
const LIMIT = 1.1;

const works = {
  'Transient tree': { work: 'tree' },
  'A request': { work: 'request' },
  'A request with disposal': { work: 'disposal', limit: 1.4 },
  'The same with an async disposer': { work: 'disposal', variant: 'async', limit: 1.4 },
};

function report(title, [now, released], limit = LIMIT) {
  const times = `${duration(median(now))} against ${duration(median(released))}`;
  const factor = ratio(now, released);
  verdict(`${title}, ${times}`, factor, { atMost: limit });
  if (factor > limit) process.exitCode = 1;
}

export async function floors() {
  console.log(`\nTime beside the release, commit ${RELEASE}`);
  const obstacle = whyNoRelease();
  if (obstacle) {
    console.error(`  NOT MEASURED. ${obstacle}`);
    process.exitCode = 1;
    return;
  }
  buildRelease();

  // Both run the same file. The copy gets the release when it imports `unthread`.
  const library = new URL('libraries/unthread.mjs', import.meta.url);
  const copy = new URL('unthread.mjs', releaseFolder);
  copyFileSync(library, copy);
  for (const [title, { limit, ...work }] of Object.entries(works)) {
    report(title, await takeTurns([library, copy], { ...work, ...TURNS }), limit);
  }

  for (const name of ['unthread/core', 'unthread']) {
    for (const how of ['require', 'import']) {
      for (const size of SIZES) {
        const files = [writeApp(name, size, how), writeApp(name, size, how, releaseFolder)];
        report(`Start-up of ${size} on ${name} by ${how}`, launchInTurn(files, START_UPS));
      }
    }
  }
}
