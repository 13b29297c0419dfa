// This must not compile. A test reads the compiler's message.
import { injectable, provide, token } from 'unthread';

const [HOST, PORT, SECURE] = [
  token<string>('host'),
  token<number>('port'),
  token<boolean>('secure'),
];

@injectable({ deps: [SECURE, PORT, HOST] })
class Server {
  constructor(
    readonly secure: boolean,
    readonly host: string,
    readonly port: number,
  ) {}
}

provide(Server, { useClass: Server, deps: [SECURE, HOST, HOST] });
