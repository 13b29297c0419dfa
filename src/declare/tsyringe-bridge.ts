import { container, type DependencyContainer, type InjectionToken } from 'tsyringe';
import { CONSUMER, CONTAINER } from './built-in-tokens.js';
import { isWant, type Transformer } from './dependency.js';
import { hasDefault, tokenOptions } from './token.js';
import { isDelayed, standInToken } from './tsyringe-internals.js';

/** The token under which tsyringe's own container injects what `dep` means to ours. */
export function forTsyringe(dep: unknown): InjectionToken {
  const foreign = isWant(dep) || hasDefault(dep) || dep === CONTAINER || dep === CONSUMER;
  if (!foreign) return dep as InjectionToken;
  return standInToken(dep, (resolve) => {
    if (!container.isRegistered(CONTAINER)) {
      container.register<unknown>(CONTAINER, { useFactory: (asking) => asking });
    }
    return resolveIn(resolve(CONTAINER) as DependencyContainer, dep);
  }) as InjectionToken;
}

function resolveIn(from: DependencyContainer, dep: unknown): unknown {
  const token = (isWant(dep) && 'token' in dep ? dep.token : dep) as InjectionToken;
  const registered = !isDelayed(token) && !isWant(token) && from.isRegistered(token, true);
  if (!isWant(dep)) {
    if (registered || !(hasDefault(dep) || dep === CONSUMER)) return from.resolve(token);
    return tokenOptions.get(dep)?.default;
  }
  switch (dep.want) {
    case 'all':
    case 'list':
      return registered ? from.resolveAll(token) : [];
    case 'lazy':
      return () => resolveIn(from, dep.get());
    case 'factory':
      return (...values: unknown[]) => {
        const child = from.createChildContainer();
        dep.args.forEach((arg, i) =>
          child.register(arg as InjectionToken, { useFactory: () => values[i] }),
        );
        return child.resolve<unknown>(token);
      };
    case 'transform':
      return (resolveIn(from, dep.by) as Transformer).transform(
        resolveIn(from, dep.of),
        ...dep.args,
      );
    case 'parameter':
      return registered || !dep.defaulted ? from.resolve(token) : undefined;
    default:
      return registered ? from.resolve(token) : tokenOptions.get(token)?.default;
  }
}
