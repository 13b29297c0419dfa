// The published package: a module with two inputs, one public class and one private.
import { defineModule, singleton, token } from 'unthread/core';

const URL = token<string>('cache url');
const SECONDS = token('cache seconds', { default: 60 });

@singleton({ deps: [URL], onStart: 'open' })
class Connection {
  constructor(readonly url: string) {}

  open = async () => console.log(`connected to ${this.url}`);
}

@singleton({ deps: [Connection, SECONDS] })
export class Cache {
  constructor(
    private readonly connection: Connection,
    private readonly seconds: number,
  ) {}

  describe = () => `${this.connection.url} keeps entries for ${this.seconds} s`;
}

export const cache = defineModule({
  name: 'cache',
  inputs: { cacheUrl: URL, cacheSeconds: SECONDS },
  providers: [Connection, Cache],
  exports: [Cache],
});
