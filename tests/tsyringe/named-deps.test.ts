import { createContainer, currentAsync, delay, injectable, optional, token } from 'unthread';
import { container } from 'tsyringe';
import { isolate } from 'unthread/testing';

const LIMIT = token('limit', { default: 3 });

@injectable({ deps: [] })
class Clock {
  now = () => 7;
}

const deps = {
  clock: Clock,
  delayed: delay(() => Clock),
  limit: LIMIT,
  absent: optional('nothing'),
  later: currentAsync(LIMIT),
};

@injectable({ deps })
class Job {
  constructor(readonly deps) {}
}

test.each([
  ['ours', () => createContainer()],
  ["tsyringe's own", () => container],
  ['ours, by register', () => createContainer().register(Job, { useClass: Job, deps } as any)],
])('a class with named deps is built by a container: %s', async (_, containerOf) => {
  const { clock, delayed, limit, absent, later } = containerOf().resolve(Job).deps;
  expect([clock.now(), delayed.now(), limit, absent, await later()]).toEqual([
    7,
    7,
    3,
    undefined,
    3,
  ]);
});

test('isolate mocks each member', () => {
  const { unit, mockOf } = isolate(Job, { mock: () => ({}) });
  expect(unit.deps.clock).toBe(mockOf(Clock));
  expect(unit.deps.absent).toBe(mockOf('nothing'));
  expect(unit.deps.limit).toBe(3);
});
