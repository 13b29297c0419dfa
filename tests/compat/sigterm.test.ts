// A busy service gets SIGTERM at twenty seeded moments for each framework, over every layout.
import {
  expectCleanStop,
  expectDrainedStop,
  expectStopAtLimit,
  FRAMEWORKS,
  LAYOUTS,
  moments,
} from '../http/sigterm.js';

describe.each(FRAMEWORKS)('%s', (framework) => {
  const runs = moments(20, 2).map((moment, run) => ({
    moment,
    layout: LAYOUTS[run % LAYOUTS.length],
  }));

  test.each(runs)(
    '($layout) loses no request or job to a signal after $moment ms',
    ({ layout, moment }) => expectCleanStop(framework, layout, moment),
  );

  test.each(LAYOUTS)(
    '(%s) serves through drainDelay, and exits with 0 despite idle sockets and hang-ups',
    (layout) => expectDrainedStop(framework, layout),
  );

  test.each(LAYOUTS)(
    '(%s) is not held past its limit by an event stream or a WebSocket',
    (layout) => expectStopAtLimit(framework, layout),
  );
});
