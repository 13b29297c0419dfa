// The entry point unthread: the core, with the tsyringe layer above it.
import './tsyringe/polyfill.js';

export {
  delay,
  injectAllWithTransform,
  injectWithTransform,
  instancePerContainerCachingFactory,
  Lifecycle,
  registry,
  type DependencyContainer,
} from 'tsyringe';

export {
  all,
  choose,
  CONSUMER,
  CONTAINER,
  current,
  currentAsync,
  defineModule,
  factory,
  fromToken,
  isModule,
  isProvider,
  keyed,
  lazy,
  live,
  optional,
  OUTCOME,
  provide,
  setDefaultContainer,
  setLogger,
  STOPPING,
  token,
  tokenName,
  UnthreadError,
  use,
  WiringError,
  wrap,
} from './core/index.js';
export type {
  ChildOptions,
  Consumer,
  DefinedModule,
  Dependency,
  ErrorCode,
  FromToken,
  GraphDescription,
  InjectionToken,
  Input,
  InputsOf,
  InputValues,
  LifecycleEvent,
  Limits,
  Live,
  Modifier,
  Module,
  ModuleDescription,
  NodeDescription,
  OptionalToken,
  Outcome,
  ProblemDescription,
  Provider,
  Resolved,
  Scope,
  StartOptions,
  Token,
  TokenProvider,
} from './core/index.js';

export {
  instanceCachingFactory,
  predicateAwareClassFactory,
} from './tsyringe/caching-factories.js';
export type { Container } from './tsyringe/container-type.js';
export {
  createContainer,
  describeModules,
  type ContainerOptions,
} from './tsyringe/create-container.js';
export { inject, injectable, injectAll, scoped, singleton } from './tsyringe/decorators.js';
