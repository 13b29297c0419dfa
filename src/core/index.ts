// The entry point unthread/core: the engine, with no package beneath it.
export {
  CONSUMER,
  CONTAINER,
  OUTCOME,
  STOPPING,
  type Consumer,
  type Outcome,
} from './declare/built-in-tokens.js';
export { choose } from './declare/choose.js';
export type {
  AppContainer,
  ChildOptions,
  Container,
  LifecycleEvent,
  Limits,
  Scope,
  StartOptions,
} from './declare/container.js';
export { injectable, scoped, singleton } from './declare/decorators.js';
export {
  all,
  current,
  currentAsync,
  factory,
  keyed,
  lazy,
  optional,
  type Dependency,
  type Modifier,
  type Resolved,
} from './declare/dependency.js';
export type {
  GraphDescription,
  ModuleDescription,
  NodeDescription,
  ProblemDescription,
} from './declare/description.js';
export { inject } from './declare/fields.js';
export { Lifecycle } from './declare/lifecycle.js';
export {
  defineModule,
  fromToken,
  isModule,
  type DefinedModule,
  type FromToken,
  type Input,
  type InputsOf,
  type InputValues,
  type Module,
} from './declare/module.js';
export { isProvider, provide, wrap } from './declare/provide.js';
export type { Provider, TokenProvider } from './declare/provider.js';
export {
  token,
  tokenName,
  type InjectionToken,
  type OptionalToken,
  type Token,
} from './declare/token.js';
export { UnthreadError, type ErrorCode } from './errors/unthread-error.js';
export { WiringError } from './link/wiring-error.js';
export {
  createContainer,
  describeModules,
  type ContainerOptions,
} from './container/create-container.js';
export { live, type Live } from './container/live.js';
export { setDefaultContainer } from './context/run.js';
export { setLogger } from './container/set-logger.js';
export { use } from './container/use.js';
