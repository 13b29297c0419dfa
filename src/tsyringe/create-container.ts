// createContainer and describeModules for the default entry point: the core's, with tsyringe plugged in.
import type { DependencyContainer } from 'tsyringe';
import type { ContainerOptions as CoreOptions, GraphDescription, Module } from '../core/index.js';
import { ANY_VALUES, describe, installed, refuseFaults, rootGraph } from '../core/seams.js';
import { wrongType, type Graph } from '../core/seams.js';
import { defaultEntry } from '../shared/default-entry.js';
import type { Container } from './container-type.js';
import { TsyringeContainer } from './container.js';
import { Interceptors } from './interceptors.js';
import { reader } from './reader.js';
import { TsyringeRegistry } from './registry.js';

installed.reader ??= reader;
defaultEntry.describeModules ??= describeModules;

/** What {@link createContainer} takes. `values` is required if any input is. */
export type ContainerOptions<Modules extends readonly Module[] = readonly Module[]> = {
  /** A tsyringe container that resolves what is registered in it, for a migration. */
  readonly parent?: DependencyContainer;
} & CoreOptions<Modules>;

/**
 * Links the modules and returns the root container. It constructs nothing.
 *
 * @throws `WiringError` with every fault in the wiring.
 * @example
 * const app = createContainer({ modules: [storage], values: { dir: '/srv' } });
 */
export function createContainer<const Modules extends readonly Module[] = []>(
  options?: ContainerOptions<Modules>,
): Container {
  return new TsyringeContainer(refuseFaults(graphOf(options, options?.parent)), undefined);
}

/**
 * The graph of some modules with its faults, as if the root gave every input a value, and with every
 * branch of each `choose`. It constructs nothing and does not throw for bad wiring.
 */
export function describeModules(modules: readonly Module[]): GraphDescription {
  return describe(graphOf({ modules, values: ANY_VALUES }), true);
}

function graphOf(options: object | undefined, parent?: DependencyContainer): Graph {
  const isUsable = parent === undefined || 'isRegistered' in Object(parent);
  return rootGraph(options, {
    registry: new TsyringeRegistry(isUsable ? parent : undefined),
    edgeHook: new Interceptors(),
    options: { parent: isUsable ? undefined : wrongType('parent', parent, 'a tsyringe container') },
  });
}
