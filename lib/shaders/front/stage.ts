/** Takes one stage from text to tree: defines, then modules, then the user's own source. */
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import { failType } from '../diagnostics.js';
import type { DefineValue, ShaderModule } from '../modules/module.js';
import type { FunctionNode, Stage, StageTree, Statement } from '../tree.js';
import { VOID } from '../types.js';
import { parseSnippet, parseSource } from './declarations.js';
import { tokenize, type Replacer } from './lexer.js';
import { assignLocations } from './locations.js';
import { define } from './macros.js';
import { Parser, type BlockDeclaration } from './parser.js';
import {
  createPreprocessor,
  declaredVersion,
  preprocess,
  type Preprocessor,
  type Unit,
  type Version,
} from './preprocess.js';
import { callOrder, reach } from './reach.js';

/** What the two stages of a shader share. */
export interface Assembly {
  /** Each once, dependencies first. */
  readonly modules: readonly ShaderModule[];
  readonly defines: ReadonlyMap<string, DefineValue>;
  readonly replacer: Replacer | undefined;
  readonly warnings: string[];
}

export interface ParsedStage {
  readonly tree: StageTree;
  readonly blocks: readonly BlockDeclaration[];
  /** As the end of the stage left it. */
  readonly preprocessor: Preprocessor;
}

function applyDefines(state: Preprocessor, stage: Stage, defines: Assembly['defines']): void {
  for (const [name, value] of defines) {
    if (!/^[a-z_]\w*(\([\w, ]*\))?$/i.test(name)) {
      const reason = `defines: ${show(name)} is no macro name; use letters, digits and _`;
      throw new DrawlistError('invalid-value', reason);
    }
    const line = tokenize({ stage, module: 'defines', text: `${name} ${value}` });
    if (/^GL_[A-Z]+_/.test(name)) state.byName.set(name, { body: line.slice(1) });
    else define(state, line[0], line);
    if (value === false) state.byName.set(name, { body: line.slice(1), off: true });
  }
}

/** The `main` of what has been parsed. */
export function mainOf(p: Parser): FunctionNode | undefined {
  const meaning = p.lookUp('main');
  const main = meaning?.kind === 'function' ? meaning.overloads.get('') : undefined;
  return main && p.defined.has(main) ? main : undefined;
}

/** A `main` that calls each function in turn, so that a `return` in one skips no other. */
function inTurn(main: FunctionNode, callees: readonly FunctionNode[]): FunctionNode {
  const body = callees.map((callee): Statement => {
    const { at } = callee;
    return {
      kind: 'expression',
      at,
      expression: { kind: 'call', type: VOID, at, callee, args: [] },
    };
  });
  return { ...main, body };
}

/** Marks the outputs that a directive anywhere in the stage speaks of. */
function applyDirectives({ invariant, extensions }: Preprocessor, tree: StageTree): void {
  const drawBuffers = extensions.has('GL_EXT_draw_buffers');
  for (const { variable } of tree.globals) {
    const { name, storage } = variable;
    const leavesVertex =
      tree.stage === 'vertex' && (storage === 'output' || name === 'gl_Position');
    if (invariant && leavesVertex) Object.assign(variable, { invariant: true });
    if (drawBuffers && name === 'gl_FragColor') Object.assign(variable, { broadcast: true });
  }
}

export function parseStage(
  stage: Stage,
  text: string,
  assembly: Assembly,
  parserFor = (version?: Version): Parser => new Parser(stage, version),
): ParsedStage {
  const { modules, defines, replacer, warnings } = assembly;
  const budget = { characters: 0 };
  const unitOf = (code: string, module?: string): Unit => {
    const source = module === undefined ? { stage, text: code } : { stage, module, text: code };
    return { source, tokens: tokenize(source, replacer, budget) };
  };
  const own = unitOf(text);
  const injections = new Map<string, Unit[]>();
  for (const { name, inject = {} } of modules) {
    for (const [hook, code] of Object.entries(inject)) {
      injections.set(hook, [...(injections.get(hook) ?? []), unitOf(code, name)]);
    }
  }
  const state = createPreprocessor(own.tokens, injections, warnings);
  applyDefines(state, stage, defines);

  const p = parserFor(declaredVersion(own.tokens));
  for (const module of modules) {
    for (const code of [module.source, module[stage]]) {
      if (code) parseSource(p, preprocess(state, unitOf(code, module.name)));
    }
  }
  parseSource(p, preprocess(state, own));
  const main = mainOf(p) ?? failType('there is no main; add void main() { }', p.peek());
  const [before, after] = ['start', 'end'].map((end) =>
    (injections.get(`${stage}:${end}`) ?? []).map((unit) =>
      parseSnippet(p, `hook_${end}`, preprocess(state, unit)),
    ),
  );
  const turns = [...before, main, ...after];
  // Recursion is an error also where nothing reaches it.
  callOrder(p.defined);
  const tree = reach(p, turns.length > 1 ? inTurn(main, turns) : main, p.defined);
  assignLocations(tree);
  applyDirectives(state, tree);
  return { tree, blocks: [...p.blocks.values()], preprocessor: state };
}
