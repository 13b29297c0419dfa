import { afterEach, beforeEach } from 'node:test';
import { createContainer, defineModule, token } from 'unthread';
import { containerPerTest, withContainer } from 'unthread/testing';

const PORT = token<number>('port');
const server = defineModule({ name: 'server', inputs: { port: PORT } });
const app = createContainer();

const container = containerPerTest(app, { beforeEach, afterEach });
containerPerTest(container, { modules: [server], values: { port: 80 } });
container().resolve(PORT) satisfies number;
// @ts-expect-error a binding has its token's type
container().bind(PORT, '80');
// @ts-expect-error values are typed from the modules
containerPerTest(app, { modules: [server], values: { port: '80' } });

withContainer(app, {}, async (child) => child.resolve(PORT)) satisfies Promise<number>;
// @ts-expect-error the result is the function's
withContainer(app, {}, () => 1) satisfies Promise<string>;
// @ts-expect-error values are typed from the modules
void withContainer(app, { modules: [server], values: { prot: 80 } }, () => {});
