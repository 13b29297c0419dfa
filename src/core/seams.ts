// What the tsyringe layer and the command may use of the core besides its public exports. It is no entry point.
export { createBinding, ROOT, type Binding } from './bind/binding.js';
export { ANY_VALUES } from './bind/inputs.js';
export { classBindingOf } from './bind/look-up.js';
export { fromSpec } from './bind/specs.js';
export type { Registry, Table } from './bind/table.js';
export { classRecords, isClass } from './declare/class-record.js';
export type {
  ClassMarker,
  FieldDecorator,
  ScopedMarker,
  SingletonMarker,
} from './declare/decorator-types.js';
export { recordClass, refuseMisuse } from './declare/decorators.js';
export { enableMetadata, fieldsOf, recordField, refuseBareInject } from './declare/fields.js';
export { isQuery, type Query } from './declare/query.js';
export { record, wasClosed } from './bind/owners.js';
export { lending } from './closing/owners.js';
export { isBuiltIn } from './declare/parameters.js';
export { processWide } from './declare/process-wide.js';
export type { Observer } from './declare/observer.js';
export type { RawSpec } from './declare/options.js';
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
export { Graph, type EdgeHook, type GraphNode } from './link/graph.js';
export { check, waysToScoped } from './link/check.js';
export { toError } from './link/report.js';
export { requestNode } from './link/requests.js';
export { isNamed, isSingleton, reach, usesOf } from './link/walk.js';
export { runInStore, currentContext, withContext } from './context/ambient.js';
export { constructionOf, RunContext } from './context/context.js';
export { disposalOf, trackDisposer } from './closing/track.js';
export type { Frame } from './store/frame.js';
export { Store } from './store/store.js';
export { change, usable } from './container/bindings.js';
export { CoreContainer } from './container/container.js';
export { refuseFaults, rootGraph } from './container/create-graph.js';
