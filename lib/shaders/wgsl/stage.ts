/** The user's own code of one stage, around which an entry point is built. */
import { flattenDeepBranches } from '../flatten.js';
import type { FunctionNode, StageTree, Storage, Variable } from '../tree.js';
import type { Scalar, ShaderType } from '../types.js';
import { Effects } from './effects.js';
import { value } from './expressions.js';
import { AXES, fieldName, Module, type ModuleStage } from './module.js';
import type { Resources } from './resources.js';
import { GOES_ON, statements } from './statements.js';
import { Writer, type Context } from './writer.js';

export interface Stage extends Context {
  readonly tree: StageTree;
  /** Statements that initialise the globals and call the user's `main`. */
  readonly run: readonly string[];
}

function writeFunction(context: Context, node: FunctionNode): void {
  const { module, effects } = context;
  const out = new Writer(context);
  const { lines, result: flow } = out.capture(() => statements(out, node.body));
  const copies: string[] = [];
  const parameters = node.parameters.map((parameter) => {
    const name = module.variable(parameter);
    const type = module.type(parameter.type);
    if (parameter.direction !== 'in') return `${name}: ptr<function, ${type}>`;
    if (effects.writesTo(parameter) === 0) return `${name}: ${type}`;
    const given = module.fresh(parameter.name);
    copies.push(`var ${name} = ${given};`);
    return `${given}: ${type}`;
  });
  const returns = node.returns.kind === 'void' ? undefined : module.type(node.returns);
  if (returns && flow & GOES_ON) lines.push(`return ${returns}();`);
  module.add([
    `fn ${module.name(node)}(${parameters.join(', ')})${returns ? ` -> ${returns}` : ''} {`,
    ...copies,
    ...lines,
    '}',
  ]);
}

function depthRange({ module, resources }: Context, variable: Variable): string {
  const position = resources.drawValue('depthRange', 2);
  const [near, far] = [0, 1].map((word) => resources.drawFloat(module, position + word));
  return `${module.type(variable.type)}(${near}, ${far}, ${far} - ${near})`;
}

export function writeStage(given: StageTree, stage: ModuleStage, resources: Resources): Stage {
  const tree = flattenDeepBranches(given);
  const module = new Module(stage);
  const effects = new Effects(tree);
  const context = { module, resources, effects, used: tree.used };
  for (const node of tree.functions) writeFunction(context, node);
  const out = new Writer(context);
  const { lines } = out.capture(() => {
    const range = builtinVariable(tree, 'gl_DepthRange');
    if (range) out.line(`${module.variable(range)} = ${depthRange(context, range)};`);
    const size = builtinVariable(tree, 'gl_PointSize');
    if (size) out.line(`${module.variable(size)} = 1f;`);
    for (const { variable, value: first } of tree.globals) {
      if (!first || variable.constant) continue;
      out.line(`${module.variable(variable)} = ${value(out, first)};`);
    }
    out.line(`${module.name(tree.functions[tree.functions.length - 1])}();`);
  });
  return { ...context, tree, run: lines };
}

/** The used globals of one kind. */
export function usedGlobals({ globals, used }: StageTree, storage: Storage): Variable[] {
  return globals.flatMap(({ variable }) =>
    variable.storage === storage && used.has(variable) ? variable : [],
  );
}

export function builtinVariable(tree: StageTree, name: string): Variable | undefined {
  return usedGlobals(tree, 'builtin').find((variable) => variable.name === name);
}

/** The name of a built-in variable, if the stage uses it. */
export function builtinName({ tree, module }: Stage, name: string): string | undefined {
  const variable = builtinVariable(tree, name);
  return variable && module.variable(variable);
}

/** A statement that sets a built-in variable, if the stage uses it. */
export function setBuiltin(stage: Stage, name: string, text: string): string[] {
  const own = builtinName(stage, name);
  return own ? [`${own} = ${text};`] : [];
}

/** One number of a variable, as a WGSL reference. */
export interface Word {
  readonly text: string;
  readonly scalar: Scalar;
}

/** The numbers of a value, in packing order. */
export function wordsOf(text: string, type: ShaderType): Word[] {
  if (type.kind === 'struct') {
    return type.fields.flatMap((field) =>
      wordsOf(`${text}.${fieldName(type, field.name)}`, field.type),
    );
  }
  if (type.kind === 'array') {
    return Array.from({ length: type.length }, (_, at) =>
      wordsOf(`${text}[${at}]`, type.element),
    ).flat();
  }
  if (type.kind !== 'numeric') return [];
  const { scalar, rows, columns } = type;
  return Array.from({ length: rows * columns }, (_, at) => {
    const column = columns > 1 ? `[${Math.floor(at / rows)}]` : '';
    return { text: `${text}${column}${rows > 1 ? `.${AXES[at % rows]}` : ''}`, scalar };
  });
}
