// Parses one of the app's files, and works out what each name in it refers to.
import { parse, type AnyNode, type Class, type Function, type Node, type Program } from 'acorn';
import { ancestor } from 'acorn-walk';
import { analyze, type Scope, type Variable } from 'eslint-scope';
import type { Origin, Position } from '../../places/engine.js';
import { LINE_BREAK } from '../../places/sources.js';

export type { Variable };
export type FunctionNode = Extract<AnyNode, Function>;
export type ClassNode = Extract<AnyNode, Class>;
export type CodeNode = FunctionNode | ClassNode;

/** A function or class as it is written. */
export interface Code {
  readonly file: File;
  readonly node: CodeNode;
  /** What `toString` gives of it begins here, which for a method is its name. */
  readonly start: Node;
  readonly name: string | undefined;
  /** It is the value of a field, as in `handle = () => {}`. */
  readonly isField: boolean;
  /** The class whose body it is in. */
  readonly within: ClassNode | undefined;
}

export class File {
  readonly program: Program;
  readonly code = new Map<Node, Code>();
  /** The names of the properties that some function assigns to, other than a constructor on `this`. */
  readonly assignedMembers = new Set<string>();
  /** The scope of its top-level variables. */
  readonly top: Scope;
  /** The offset at which each line begins. */
  readonly #starts: number[];
  readonly #variables = new Map<unknown, Variable>();

  constructor(
    /** That of its probe, which has its top-level variables. */
    readonly origin: Origin,
    readonly text: string,
  ) {
    this.#starts = [
      0,
      ...Array.from(text.matchAll(LINE_BREAK), (each) => each.index + each[0].length),
    ];
    const { isModule } = origin.script;
    const sourceType = isModule ? 'module' : 'commonjs';
    this.program = parse(text, {
      ecmaVersion: 'latest',
      sourceType,
      ranges: true,
    });
    const options = { ecmaVersion: 2026, sourceType, ignoreEval: true, fallback: 'iteration' };
    const { scopes } = analyze(this.program as never, options as never);
    this.top = scopes[1]!;
    for (const variable of scopes.flatMap(({ variables }) => variables)) {
      for (const identifier of variable.identifiers) {
        // The name of a class is declared twice, and the first is the one outside it.
        if (!this.#variables.has(identifier)) this.#variables.set(identifier, variable);
      }
      for (const { identifier } of variable.references) this.#variables.set(identifier, variable);
    }
    ancestor(this.program, {
      Function: (node, _, path) => this.#addCode(node as CodeNode, path),
      Class: (node, _, path) => this.#addCode(node as CodeNode, path),
      AssignmentExpression: ({ left }, _, path) => this.#addAssignment(left, path),
    });
  }

  /** It is `undefined` for a global. */
  variableOf(identifier: Node): Variable | undefined {
    return this.#variables.get(identifier);
  }

  positionOf({ start }: Node): Position {
    const starts = this.#starts;
    let [line, end] = [0, starts.length];
    while (end - line > 1) {
      const middle = (line + end) >> 1;
      if (starts[middle]! <= start) line = middle;
      else end = middle;
    }
    return { path: this.origin.path, line, column: start - starts[line]! };
  }

  offsetOf({ line, column }: Position): number {
    return this.#starts[line]! + column;
  }

  #addCode(node: CodeNode, path: AnyNode[]): void {
    const parent = path.at(-2)!;
    const isMethod =
      parent.type === 'MethodDefinition' ||
      (parent.type === 'Property' && (parent.method || parent.kind !== 'init'));
    // esbuild puts `__name(fn, 'name')` around a function.
    const isRenamed = parent.type === 'CallExpression' && nameIn(parent.callee) === '__name';
    const holder = isRenamed ? path.at(-3)! : parent;
    const assignee = holder.type === 'AssignmentExpression' ? holder.left : undefined;
    this.code.set(node, {
      file: this,
      node,
      start: isMethod ? parent : node,
      name: node.id?.name ?? nameGivenBy(holder),
      isField:
        holder.type === 'PropertyDefinition' ||
        (assignee?.type === 'MemberExpression' && assignee.object.type === 'ThisExpression'),
      within: path.slice(0, -1).findLast(isClass),
    });
  }

  #addAssignment(target: AnyNode, path: AnyNode[]): void {
    if (target.type !== 'MemberExpression' || target.computed) return;
    // A function that is called where it stands, as for a namespace, is a part of the code around it.
    const isCalledAtOnce = (index: number) => {
      const parent = path[index - 1]!;
      return parent.type === 'CallExpression' && parent.callee === path[index];
    };
    const index = path.findLastIndex((node, at) => isFunction(node) && !isCalledAtOnce(at));
    const member = path[index - 1];
    const isConstructor = member?.type === 'MethodDefinition' && member.kind === 'constructor';
    if (index < 0 || (isConstructor && target.object.type === 'ThisExpression')) return;
    this.assignedMembers.add(nameIn(target.property)!);
  }
}

export function isClass(node: AnyNode): node is ClassNode {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

function isFunction({ type }: AnyNode): boolean {
  return type.includes('Function');
}

/** The last name in `name`, `#name` or `object.name`. */
export function nameIn(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  return node.type === 'MemberExpression' && !node.computed ? nameIn(node.property) : undefined;
}

function nameGivenBy(parent: AnyNode): string | undefined {
  if (parent.type === 'VariableDeclarator') return nameIn(parent.id);
  if (parent.type === 'AssignmentExpression') return nameIn(parent.left);
  return 'computed' in parent && 'key' in parent && !parent.computed
    ? nameIn(parent.key)
    : undefined;
}

/** How often a variable is given a value. A parameter is given one by the call. */
export function writesOf({ references, defs }: Variable): number {
  const isParameter = defs[0]?.type === 'Parameter';
  const writes = references.filter((each) => each.isWrite() && !(isParameter && each.init));
  return new Set(writes.map(({ identifier }) => identifier)).size + Number(isParameter);
}

/** Whether a function may give it another value after the code that declares it has run. */
export function mayChange(variable: Variable): boolean {
  const { variableScope } = variable.scope;
  return (
    variable.references.some(
      (each) => each.isWrite() && each.from.variableScope !== variableScope,
    ) && writesOf(variable) > 1
  );
}
