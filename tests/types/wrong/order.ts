// This must not compile. The first lines of each error must hold what the comment above it says.
import { injectable, provide, token } from 'unthread';

const [HOST, PORT, SECURE] = [
  token<string>('host'),
  token<number>('port'),
  token<boolean>('secure'),
];

// says: at deps[1]": { injects: number; parameter: string; }
@injectable({ deps: [SECURE, PORT, HOST] })
class Server {
  constructor(
    readonly secure: boolean,
    readonly host: string,
    readonly port: number,
  ) {}
}

// says: at deps[2]": { injects: string; parameter: number; }
provide(Server, { useClass: Server, deps: [SECURE, HOST, HOST] });
