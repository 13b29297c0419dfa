import { CONSUMER, createContainer, defineModule, injectable, type Consumer } from 'unthread';

@injectable({ deps: [CONSUMER] })
class Logger {
  constructor(private consumer?: Consumer) {}

  info(message: string) {
    const { module = 'app', name = 'main' } = this.consumer ?? {};
    console.log(`[${module}/${name}] ${message}`);
  }
}

@injectable()
class Checkout {
  constructor(readonly log: Logger) {}
}

const app = createContainer({ modules: [defineModule({ name: 'shop', providers: [Checkout] })] });
app.resolve(Checkout).log.info('paid');
app.resolve(Logger).info('done');
