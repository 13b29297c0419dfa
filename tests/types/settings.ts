import { createContainer, defineModule, injectable, token, type Live, type Token } from 'unthread';
import { openSettings, readSettings, setting, type SettingValues } from 'unthread/settings';
import * as v from 'valibot';
import { z } from 'zod';

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const same = <A, B>(proof: Same<A, B>) => proof;

const PORT = setting.number('port');
const CLOCK = token<() => number>('clock');
const logging = defineModule({
  name: 'logging',
  inputs: {
    level: setting.choice('level', ['debug', 'info'], { default: 'info' }),
    verbose: setting.flag('verbose', { default: false }),
  },
});
const server = defineModule({
  name: 'server',
  imports: [logging],
  inputs: {
    port: PORT,
    clock: CLOCK,
    dir: setting.path('dir', { default: '.' }),
    nodes: setting.list('nodes', { default: [] }),
    proxy: setting.string('proxy', { default: undefined }),
    extra: setting.json('extra'),
    shape: setting.json<{ a: 1 }>('shape'),
    limits: setting.json('limits', {
      schema: z.object({ rate: z.number() }),
      default: { rate: 1 },
    }),
    url: setting.string('url', {
      schema: v.pipe(
        v.string(),
        v.transform((text) => new URL(text)),
      ),
    }),
  },
});

same<
  SettingValues<[typeof server]>,
  {
    level: 'debug' | 'info';
    verbose: boolean;
    port: number;
    dir: string;
    nodes: string[];
    proxy: string | undefined;
    extra: unknown;
    shape: { a: 1 };
    limits: { rate: number };
    url: URL;
  }
>(true);

export async function reading() {
  const values = await readSettings([server]);
  createContainer({ modules: [server], values: { ...values, clock: Date.now } });
  // @ts-expect-error a plain token is left for the caller
  createContainer({ modules: [server], values });
  // @ts-expect-error and is not in the result
  void values.clock;
  // @ts-expect-error nor is an input that is already bound
  void (await readSettings([server.with({ port: 1 })])).port;
  createContainer({ modules: [logging], values: await readSettings([logging]) });
  // @ts-expect-error not a format
  await readSettings([server], { files: [{ path: 'a', format: 'ini' }] });
  await readSettings([server], {
    expand: true,
    allowUnknownArguments: true,
    files: [{ path: 'a', format: 'toml', allowUnknownKeys: true, expand: false }],
  });
  // @ts-expect-error unknown keys are allowed file by file
  await readSettings([server], { allowUnknownKeys: true });
}

const database = defineModule({
  name: 'database',
  inputs: {
    'database.host': setting.string('host', { short: 'H' }),
    'database.timeout': setting.duration('timeout'),
    'database.idle': setting.duration('idle', { default: '1h30m' }),
    'database.retry': setting.duration('retry', { default: 500, schema: z.number().max(1000) }),
    'database.limit': setting.duration('limit', { default: undefined }),
  },
});
same<
  SettingValues<[typeof database]>,
  {
    'database.host': string;
    'database.timeout': number;
    'database.idle': number;
    'database.retry': number;
    'database.limit': number | undefined;
  }
>(true);
createContainer({ modules: [database], values: { 'database.host': 'a', 'database.timeout': 1 } });
// @ts-expect-error a duration begins with a number
setting.duration('timeout', { default: 'soon' });

createContainer({ modules: [logging] });
// @ts-expect-error a setting with no default is required
createContainer({ modules: [defineModule({ name: 'a', inputs: { port: PORT } })] });

// @ts-expect-error the default has the kind's type
setting.number('port', { default: '80' });
// @ts-expect-error the default is one of the choices
setting.choice('level', ['debug', 'info'], { default: 'loud' });
// @ts-expect-error the default has the schema's type
setting.json('limits', { schema: z.object({ rate: z.number() }), default: {} });
// @ts-expect-error the wanted type does not change the kind
export const wrong: Token<number> = setting.string('name');

// @ts-expect-error a setting is a typed token
@injectable({ deps: [PORT] })
export class Listener {
  constructor(readonly port: string) {}
}

export async function saving() {
  await using store = await openSettings('a.yaml', { port: PORT });
  same<typeof store.live.port, Live<number>>(true);
  // @ts-expect-error set is typed
  store.live.port.set('80');
  // @ts-expect-error only the given keys are live
  void store.live.dir;
  // @ts-expect-error a plain token cannot be stored
  await openSettings('a.yaml', { clock: CLOCK });
}
