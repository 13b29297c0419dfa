import fc from 'fast-check';
import { createContainer, defineModule } from 'unthread';
import { explainSettings, openSettings, setting, settingsHelp } from 'unthread/settings';
import { afterSave, file, problem, read } from './fixtures/app.js';

const settings = { timeout: setting.duration('timeout', { default: '1m30s' }) };
const sources = (text) => [
  { argv: [`--timeout=${text}`] },
  { env: { APP_TIMEOUT: text } },
  { files: [file('a.yaml', `timeout: ${text}`)] },
  { files: [file('a.json', `{"timeout": ${/^\d+$/.test(text) ? text : `"${text}"`}}`)] },
  { files: [file('a.toml', `timeout = ${/^\d+$/.test(text) ? text : `"${text}"`}`)] },
];

test.each([
  ['30s', 30_000],
  ['1.5h', 5_400_000],
  ['1h30m', 5_400_000],
  ['1.1s', 1100],
  ['2 Days 5 min', 173_100_000],
  ['1w', 604_800_000],
  ['0.5ms', 0.5],
  ['0', 0],
  ['', 90_000],
])('"%s" is %d ms from every source', async (text, timeout) => {
  for (const options of sources(text)) expect(await read(options, settings)).toEqual({ timeout });
});

test.each([
  ['30', /Add a unit/],
  ['1h30', /The units are/],
  ['1M', /The units are/],
  ['1y', /The units are/],
  ['5s1m', /in that order/],
  ['-5s', /must be a duration/],
  ['1,5h', /comma may mark decimals/],
])('%s is refused from every source', async (text, message) => {
  for (const options of sources(text)) {
    expect((await problem(read(options, settings))).message).toMatch(message);
  }
});

test('a default is milliseconds or text, and people see it with units', async () => {
  expect(createContainer().resolve(settings.timeout)).toBe(90_000);
  expect(() => setting.duration('timeout', { default: '30' })).toThrow(/not a duration/);
  const inputs = { idle: setting.duration('idle', { default: 1500 }) };
  expect(settingsHelp([defineModule({ name: 'a', inputs })])).toMatch(
    /<duration> +\[default: 1s500ms\]/,
  );
  expect(explainSettings(await read({}, settings))).toBe('timeout = 1m30s (default)');
});

test.each([
  ['a.yaml', 'timeout: 90s', 'timeout: 1h30m'],
  ['a.json', '{"timeout": "90s"}', '{"timeout": "1h30m"}'],
  ['a.toml', 'timeout = "90s"', 'timeout = "1h30m"'],
  ['.env', 'APP_TIMEOUT=90s', 'APP_TIMEOUT=1h30m'],
])('it is saved to %s with units, and only if it differs', async (name, before, after) => {
  expect(await afterSave(name, before, { timeout: 5_400_000 }, settings)).toBe(after);
  expect(await afterSave(name, before, { timeout: 90_000 }, settings)).toBe(before);
});

test('set takes any length of time, and nothing else', async () => {
  const { timeout } = (await openSettings(file('.env', ''), settings)).live;
  const lengths = fc.oneof(fc.maxSafeNat(), fc.double({ min: 0.001, max: 1e12, noNaN: true }));
  const property = fc.property(lengths, (ms) => {
    timeout.set(ms);
    expect(timeout.get()).toBe(ms);
  });
  fc.assert(property, { seed: 12 });
  for (const wrong of [-1, NaN, '30s']) {
    expect(() => timeout.set(wrong as number)).toThrow(/milliseconds/);
  }
});
