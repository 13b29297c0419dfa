// One signal for each framework. tests/compat/sigterm.test.ts sends twenty, over every layout.
import { expectCleanStop, expectDrainedStop, expectStopAtLimit, moments } from './sigterm.js';

const [first, second, third] = moments(3, 1);

test.each([
  ['fastify', 'onStop', first],
  ['express', 'onDispose', second],
  ['hono', 'outside', third],
])('%s (%s) loses no request or job to SIGTERM, and exits by itself', (framework, layout, moment) =>
  expectCleanStop(framework, layout, moment),
);

test.each([
  ['fastify', 'outside'],
  ['express', 'onStop'],
  ['hono', 'onDispose'],
])(
  '%s (%s) serves through drainDelay, and exits with 0 despite idle sockets and hang-ups',
  (framework, layout) => expectDrainedStop(framework, layout),
);

test('an event stream and a WebSocket that never end do not hold a process past its limit', () =>
  expectStopAtLimit('express', 'onStop'));
