/** One stage by itself, as a compiler that links later sees it. Only `reflectStage` brings this into a bundle. */
import { variablesOf } from '../front/link.js';
import { Parser, type BlockDeclaration } from '../front/parser.js';
import type { Preprocessor, Version } from '../front/preprocess.js';
import { parseStage } from '../front/stage.js';
import { shaderModule, type DefineValue, type ShaderModule } from '../modules/module.js';
import { orderModules } from '../modules/order.js';
import { frozenMap, memberOf, type Member } from '../reflection.js';
import { std140 } from '../std140.js';
import type { Stage, Storage, Variable } from '../tree.js';
import type { Precision } from '../types.js';
import { checkWebGLRules, WebGLParser } from './webgl-rules.js';

interface StageVariable extends Member {
  /** Whether `main` can reach it. */
  readonly used: boolean;
  /** As declared, or the default. Booleans and structs have none. */
  readonly precision: Precision | undefined;
  /** Only if `layout` gives one. */
  readonly location: number | undefined;
  readonly invariant: boolean;
}

interface StageBlock {
  readonly name: string;
  readonly byteLength: number;
  /** Each names an entry of `uniforms`. `offsets` has the byte of each of its numbers, in the order of a flat value. */
  readonly members: readonly {
    readonly name: string;
    readonly rowMajor: boolean;
    readonly offsets: readonly number[];
  }[];
}

/** All that one stage declares. */
export interface StageReflection {
  /** That of its `#version` line, if it has one. */
  readonly version: Version | undefined;
  /** The text of each macro without parameters, at the end of the source. */
  readonly defines: Readonly<Record<string, string>>;
  /** Its attributes, or the varyings that it reads. */
  readonly inputs: readonly StageVariable[];
  /** The varyings or the colours that it writes. */
  readonly outputs: readonly StageVariable[];
  /** With the members of blocks. */
  readonly uniforms: readonly StageVariable[];
  /** The built-in variables that it names. */
  readonly builtins: readonly StageVariable[];
  /** Its uniform blocks. */
  readonly blocks: readonly StageBlock[];
}

interface StageSources {
  readonly stage: Stage;
  readonly source: string;
  readonly webgl?: 1 | 2;
  readonly modules?: readonly ShaderModule[];
  readonly defines?: Readonly<Record<string, DefineValue>>;
}

function blockOf({ name, members }: BlockDeclaration): StageBlock {
  const all = [...members.values()].map(({ variable, rowMajor }) => ({ ...variable, rowMajor }));
  const { positions, words } = std140(all);
  return {
    name,
    byteLength: words * 4,
    members: frozenMap([...all.entries()], ([index, member]) => ({
      name: member.name,
      rowMajor: member.rowMajor,
      offsets: Object.freeze(positions[index].map((word) => word * 4)),
    })),
  };
}

function definesOf({ byName }: Preprocessor): StageReflection['defines'] {
  const plain = [...byName].filter(([, macro]) => !macro.parameters && !macro.value && !macro.off);
  const entries = plain.map(([name, { body }]) => {
    const words = body.map(({ gap, text }) => (gap === 'none' ? text : ` ${text}`));
    return [name, words.join('').trim()];
  });
  return Object.freeze(Object.fromEntries(entries));
}

/** Notes the locations that the source gives, before the others are handed out. */
function watchLocations(parser: Parser, located: Set<Variable>): Parser {
  const declare = parser.declare.bind(parser);
  parser.declare = (name, meaning) => {
    if (meaning.kind === 'variable' && meaning.variable.location !== undefined)
      located.add(meaning.variable);
    declare(name, meaning);
  };
  return parser;
}

export function describeStage(given: StageSources): StageReflection {
  const { stage, source, webgl } = given;
  const modules = orderModules((given.modules ?? []).map((module) => shaderModule(module)));
  const defines = new Map(
    [...modules, given].flatMap((part) => Object.entries(part.defines ?? {})),
  );
  const located = new Set<Variable>();
  let parser!: Parser;
  let version: Version | undefined;
  const assembly = { modules, defines, replacer: undefined, warnings: [] };
  const parsed = parseStage(stage, source, assembly, (declared) => {
    version = declared;
    parser = webgl ? new WebGLParser(stage, version ?? 100, webgl) : new Parser(stage, version);
    return watchLocations(parser, located);
  });
  if (parser instanceof WebGLParser) checkWebGLRules(parser, parsed);

  const { tree, blocks, preprocessor } = parsed;
  const describe = (storage: Storage): readonly StageVariable[] =>
    frozenMap(variablesOf(tree, storage), (variable) => ({
      ...memberOf(variable),
      used: tree.used.has(variable),
      precision: variable.precision,
      location: located.has(variable) ? variable.location : undefined,
      invariant: variable.invariant ?? false,
    }));
  return Object.freeze({
    version,
    defines: definesOf(preprocessor),
    inputs: describe('input'),
    outputs: describe('output'),
    uniforms: describe('uniform'),
    builtins: describe('builtin'),
    blocks: frozenMap(blocks, blockOf),
  });
}
