// What only the default entry point reads, given to the core's decorators and containers by mistake.
import { all, createContainer, inject, injectable, optional, singleton, token } from 'unthread';
import * as core from 'unthread/core';
import * as tsyringe from 'tsyringe';
import { onlyProblemOf } from '../support/faults.js';

describe("under the core's decorator", () => {
  test('@inject on a parameter that has a default is refused, with both remedies', () => {
    @core.injectable()
    class Server {
      constructor(@inject('port') readonly port = 80) {}
    }
    expect(onlyProblemOf({ providers: [Server] })).toMatchObject({
      code: 'UNKNOWN_PARAMETER',
      message: expect.stringMatching(/Server has @inject.*deps.*from 'unthread'/s),
    });
  });

  test('@inject on a property is refused', () => {
    class Server {}
    tsyringe.inject('port')(Server.prototype, 'port', undefined);
    core.injectable()(Server);
    expect(onlyProblemOf({ providers: [Server] }).code).toBe('INVALID_INPUT');
  });

  test('deps go before @inject, as they do under ours', () => {
    @core.injectable({ deps: ['other'] })
    class Server {
      constructor(@inject('port') readonly port) {}
    }
    expect(createContainer().bind('other', 1).resolve(Server).port).toBe(1);
  });
});

describe("the core's container", () => {
  let warn;
  beforeEach(() => void (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
  afterEach(() => warn.mockRestore());

  test.each([
    ['a list', {}, all, []],
    ['an optional dependency', {}, optional, undefined],
    ['a token with a default', { default: 1 }, (each) => each, 1],
  ])('warns once where %s misses what a decorator registered', (_, options, ask: any, result) => {
    const HANDLER = token('handler', options);
    injectable({ token: HANDLER })(class Handler {});
    expect(core.createContainer().resolve(ask(HANDLER))).toEqual(result);
    core.createContainer().resolve(ask(HANDLER));
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^handler .*module.*'unthread'/)]]);
  });

  test('takes our singleton without a word', () => {
    @singleton()
    class Cache {}
    const app = core.createContainer();
    expect(app.resolve(Cache)).toBe(app.resolve(Cache));
    expect(warn).not.toHaveBeenCalled();
  });
});
