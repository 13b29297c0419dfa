// A log whose lines name the class that wrote them.
import { CONSUMER, defineModule, inject, injectable, type Consumer } from 'unthread';
import { setting } from 'unthread/settings';

export const VERBOSE = setting.flag('verbose', {
  description: 'Log each step to stderr',
  default: false,
});

@injectable()
export class Log {
  constructor(
    @inject(VERBOSE) private readonly verbose: boolean,
    @inject(CONSUMER) private readonly consumer: Consumer | undefined,
  ) {}

  debug(message: string): void {
    if (this.verbose) console.error(`[${this.consumer?.name ?? 'app'}] ${message}`);
  }
}

export const logging = defineModule({
  name: 'logging',
  inputs: { verbose: VERBOSE },
  providers: [Log],
});
