// What the tsyringe layer may use of the core besides its public exports. It is no entry point.
export { createBinding, ROOT, type Binding } from './bind/binding.js';
export { ANY_VALUES } from './bind/inputs.js';
export { holderOf } from './bind/look-up.js';
export { fromRecipe } from './bind/recipes.js';
export type { Registry, Table } from './bind/table.js';
export { classRecords, isClass } from './declare/class-record.js';
export type { ClassMarker, ScopedMarker, SingletonMarker } from './declare/decorator-types.js';
export { recordClass, refuseMisuse } from './declare/decorators.js';
export { isQuery, type Query } from './declare/dependency.js';
export { markOwned, ownership } from './declare/ownership.js';
export { isBuiltIn } from './declare/parameters.js';
export { processWide } from './declare/process-wide.js';
export type { RawRecipe } from './declare/provider.js';
export { installed, type Reader, type Recorded, type RecordedParameter } from './declare/reader.js';
export {
  hasDefault,
  nameOf,
  tokenOptions,
  type AbstractClass,
  type Class,
} from './declare/token.js';
export { errorOf, invalidInput, wrongType, type Fault } from './errors/fault.js';
export { describe } from './link/describe.js';
export { hiddenEdge } from './link/edges.js';
export type { EdgeHook, Graph, GraphNode } from './link/graph.js';
export { isNamed, isSingleton, reach, usesOf } from './link/walk.js';
export { carryOnly, currentContext, during } from './resolve/ambient.js';
export { constructionOf, Place } from './resolve/context.js';
export { defaultDisposerOf } from './resolve/default-disposer.js';
export { trackDisposer } from './resolve/disposers.js';
export type { Frame } from './resolve/frame.js';
export { bindHook } from './resolve/hooks.js';
export { Store } from './resolve/store.js';
export { change, usable } from './run/bindings.js';
export { CoreContainer } from './run/container.js';
export { refuseFaults, rootGraph } from './run/create-graph.js';
