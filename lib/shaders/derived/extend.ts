/** Derives a stage from another by putting code around it. */
import { show } from '../../wording.js';
import { shaderError } from '../diagnostics.js';
import { link } from '../front/link.js';
import { literal, reference } from '../front/nodes.js';
import { reach } from '../front/reach.js';
import type { Program } from '../program.js';
import type { Expression, FunctionNode, Global, StageTree, Storage, Variable } from '../tree.js';
import { VOID, type ShaderType } from '../types.js';
import { mapStage } from '../walk.js';
import { Body } from './code.js';

/** The built-in variable of that name, if the stage uses it. */
export function usedBuiltin(tree: StageTree, name: string): Variable | undefined {
  return [...tree.used].find((variable) => variable.name === name);
}

/** Globals, which come before the stage's own, and a new `main`. */
export class Extension {
  readonly main: Body;
  readonly #globals: Global[] = [];
  readonly #functions: FunctionNode[] = [];
  readonly #swaps = new Map<Variable, Expression | undefined>();

  /** Errors in the new code point to `at`, which by default is the former `main`. */
  constructor(
    readonly tree: StageTree,
    readonly at = tree.functions.at(-1)!.at,
  ) {
    this.main = new Body(at);
  }

  int(value: number): Expression {
    return literal('int', value, this.at);
  }

  /** Adds a variable that has no value of its own, such as an input or a uniform. */
  declare(storage: Storage, name: string, type: ShaderType, more?: Partial<Variable>): Expression {
    return this.#add({ variable: { at: this.at, ...more, name, type, storage } });
  }

  /** Adds a global with a value. */
  define(name: string, value: Expression): Expression {
    const variable: Variable = { name, type: value.type, storage: 'global', at: this.at };
    return this.#add({ variable, value });
  }

  /** A built-in variable, whether or not the stage has it already. */
  builtin(name: string, type: ShaderType): Expression {
    const own = this.tree.globals.find(({ variable }) => variable.name === name);
    return own ? reference(own.variable, this.at) : this.declare('builtin', name, type);
  }

  /** Adds a function that returns what `write` gives. The result makes calls of it. */
  function(
    name: string,
    types: Readonly<Record<string, ShaderType>>,
    write: (body: Body, ...parameters: Expression[]) => Expression,
  ): (...args: Expression[]) => Expression {
    const { at } = this;
    const parameters = Object.entries(types).map(([key, type]): Variable => {
      return { name: key, type, storage: 'parameter', direction: 'in', at };
    });
    const body = new Body(at);
    const value = write(body, ...parameters.map((parameter) => reference(parameter)));
    body.statements.push({ kind: 'return', at, value });
    const callee = { name, returns: value.type, parameters, body: body.statements, at };
    this.#functions.push(callee);
    return (...args) => ({ kind: 'call', type: value.type, at, callee, args });
  }

  /** Removes a global of the stage. If the stage uses it, `replacement` takes its place. */
  swap(variable: Variable, replacement?: Expression): void {
    this.#swaps.set(variable, replacement);
  }

  /** Adds a call of the former `main` to the new one. */
  runFormerMain(): void {
    const callee = this.tree.functions.at(-1)!;
    this.main.run({ kind: 'call', type: VOID, at: this.at, callee, args: [] });
  }

  finish(): StageTree {
    const { tree, at } = this;
    const kept = tree.globals.filter(({ variable }) => !this.#swaps.has(variable));
    this.#checkNames(kept);
    const main = { name: 'main', returns: VOID, parameters: [], body: this.main.statements, at };
    const globals = [...this.#globals, ...kept];
    const functions = [...tree.functions, ...this.#functions, main];
    const swapped = mapStage({ ...tree, globals, functions }, (node) => {
      const replacement = node.kind === 'variable' && this.#swaps.get(node.variable);
      return replacement ? { ...replacement, at: node.at } : node;
    });
    return reach(swapped, swapped.functions.at(-1)!);
  }

  #add(global: Global): Expression {
    this.#globals.push(global);
    return reference(global.variable, this.at);
  }

  /** Uniforms, inputs and outputs are known by name outside their stage, so those must not repeat. */
  #checkNames(kept: readonly Global[]): void {
    const added = new Map(this.#globals.map(({ variable }) => [variable.name, variable.storage]));
    for (const { variable } of kept) {
      if (added.get(variable.name) !== variable.storage || variable.storage === 'global') continue;
      const reason = `the name ${show(variable.name)} is needed for another purpose; choose another`;
      throw shaderError('shader-link', reason, variable.at);
    }
  }
}

/**
 * The program of derived stages. Uniforms that stay keep their entries, and a block that has lost
 * a member leaves its other members as loose uniforms.
 */
export function relink(program: Program, vertex: StageTree, fragment?: StageTree): Program {
  const linked = link(vertex, fragment, { blocks: [], fallbacks: new Map(), warnings: [] });
  const former = new Map(program.uniforms.map((uniform) => [uniform.name, uniform]));
  const uniforms = new Set(linked.uniforms.map((uniform) => former.get(uniform.name) ?? uniform));
  const blocks = program.blocks.filter(({ members }) =>
    members.every(({ uniform }) => uniforms.has(uniform)),
  );
  return Object.freeze({ ...linked, uniforms: [...uniforms], blocks, warnings: program.warnings });
}
