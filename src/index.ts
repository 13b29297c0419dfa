// First, because tsyringe refuses to load without it.
import 'reflect-metadata/lite';

export {
  delay,
  injectAllWithTransform,
  injectWithTransform,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
  predicateAwareClassFactory,
  registry,
  type DependencyContainer,
} from 'tsyringe';

export { CONSUMER, CONTAINER, type Consumer } from './declare/built-in-tokens.js';
export type { ChildOptions, Container, Scope, StartOptions } from './declare/container.js';
export { inject, injectable, injectAll, scoped, singleton } from './declare/decorators.js';
export {
  all,
  factory,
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
export {
  defineModule,
  isModule,
  type DefinedModule,
  type Input,
  type InputsOf,
  type InputValues,
  type Module,
} from './declare/module.js';
export { isProvider, provide, wrap, type Provider, type TokenProvider } from './declare/provide.js';
export {
  token,
  tokenName,
  type InjectionToken,
  type OptionalToken,
  type Token,
} from './declare/token.js';
export { UnthreadError, type ErrorCode } from './errors/unthread-error.js';
export { WiringError } from './link/wiring-error.js';
export { createContainer, describeModules, type ContainerOptions } from './run/create-container.js';
export { live, type Live } from './run/live.js';
export { setDefaultContainer, use } from './run/use.js';
