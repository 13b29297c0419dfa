// One variant of the benchmark's server. Each builds the same three objects for a request over two
// shared ones, and closes one of them afterwards.
import { AsyncLocalStorage } from 'node:async_hooks';
import Fastify from 'fastify';

const counts = { opened: 0, closed: 0 };

class Config {
  greeting = 'Hello';
}
class Users {
  find = (id) => ({ id, name: `user-${id}` });
}
class Session {
  constructor(request) {
    this.userId = request.params.id;
    counts.opened++;
  }
  dispose() {
    counts.closed++;
  }
}
class Profiles {
  constructor(users, session) {
    this.users = users;
    this.session = session;
  }
  async current() {
    return this.users.find(this.session.userId);
  }
}
class Greeter {
  constructor(config, profiles) {
    this.config = config;
    this.profiles = profiles;
  }
  async greet() {
    const { id, name } = await this.profiles.current();
    return { id, message: `${this.config.greeting}, ${name}` };
  }
}

function bare() {
  const [config, users] = [new Config(), new Users()];
  return async (request) => {
    const session = new Session(request);
    try {
      return await new Greeter(config, new Profiles(users, session)).greet();
    } finally {
      session.dispose();
    }
  };
}

/** The price of any ambient context on this Node, with no container at all. */
function bareWithStorage(app) {
  const storage = new AsyncLocalStorage();
  const handler = bare();
  app.addHook('onRequest', (request, _reply, done) => storage.run(request, done));
  return () => handler(storage.getStore());
}

async function awilix(app) {
  const { asFunction, asValue, createContainer } = await import('awilix');
  const { fastifyAwilixPlugin } = await import('@fastify/awilix');
  const container = createContainer().register({
    config: asFunction(() => new Config()).singleton(),
    users: asFunction(() => new Users()).singleton(),
    session: asFunction(({ request }) => new Session(request))
      .scoped()
      .disposer((session) => session.dispose()),
    profiles: asFunction(({ users, session }) => new Profiles(users, session)).scoped(),
    greeter: asFunction(({ config, profiles }) => new Greeter(config, profiles)).scoped(),
  });
  await app.register(fastifyAwilixPlugin, { container });
  app.addHook('onRequest', (request, _reply, done) => {
    request.diScope.register('request', asValue(request));
    done();
  });
  return (request) => request.diScope.resolve('greeter').greet();
}

async function unthread(app, ambient) {
  const { createContainer, Lifecycle, provide, use } = await import('unthread');
  const { REQUEST, unthreadFastify } = await import('unthread/fastify');
  const of = (useClass, lifecycle, ...deps) => provide(useClass, { useClass, lifecycle, deps });
  const container = createContainer({
    providers: [
      of(Config, Lifecycle.Singleton),
      of(Users, Lifecycle.Singleton),
      of(Session, Lifecycle.ContainerScoped, REQUEST),
      of(Profiles, Lifecycle.ContainerScoped, Users, Session),
      of(Greeter, Lifecycle.ContainerScoped, Config, Profiles),
    ],
  });
  await app.register(unthreadFastify, { container, ambient });
  return ambient ? () => use(Greeter).greet() : (request) => request.scope.resolve(Greeter).greet();
}

const variants = {
  bare,
  storage: bareWithStorage,
  awilix,
  unthread: (app) => unthread(app, true),
  explicit: (app) => unthread(app, false),
};

const app = Fastify();
app.get('/greet/:id', await variants[process.argv[2]](app));
await app.listen({ host: '127.0.0.1', port: 0 });

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ ...counts, cpu: user + system });
});
process.on('disconnect', () => process.exit());
process.send({ port: app.addresses()[0].port });
