/** What WebGL refuses and drawlist's own shaders may do (WebGL 1, sections 4.3 and 6; WebGL 2, section 5). */
import { show } from '../../wording.js';
import { failSyntax, failType } from '../diagnostics.js';
import type { Token } from '../front/lexer.js';
import { measure } from '../front/measure.js';
import { Parser } from '../front/parser.js';
import type { Version } from '../front/preprocess.js';
import type { ParsedStage } from '../front/stage.js';
import type { Expression, Position, Stage, StageTree, Variable } from '../tree.js';
import type { Precision, ShaderType } from '../types.js';
import { someExpression, visitStage, visitStatements } from '../walk.js';
import { checkLoopsAndIndices } from './loops.js';

/** Stands for the precision of a type that has no default, until a declaration gives it one. */
const UNSET = 'unset' as Precision;
const LONGEST_TOKEN = { 1: 256, 2: 1024 };
const MAX_STRUCT_DEPTH = 4;
/** Beside the words that no shader may use: WebGL's prefixes, and the types that GLSL ES keeps for later. */
const RESERVED = /^_?webgl_|__|^[hdf]vec[234]$|^sampler(1D|[23]DRect|3D|[12]DShadow|2DRectShadow)$/;

export class WebGLParser extends Parser {
  constructor(
    stage: Stage,
    readonly language: Version,
    readonly webgl: 1 | 2,
  ) {
    super(stage, language);
  }

  override name(): Token {
    const token = super.name();
    if (this.dialect(token) && RESERVED.test(token.text))
      failSyntax(`${show(token.text)} is reserved in WebGL; choose another name`, token);
    return token;
  }

  override next(): Token {
    const token = super.next();
    if (token.text.length > LONGEST_TOKEN[this.webgl])
      failSyntax(
        `WebGL takes ${LONGEST_TOKEN[this.webgl]} characters in a name; shorten it`,
        token,
      );
    return token;
  }

  override precisionOf(type: ShaderType): Precision | undefined {
    const { precisions } = this.scope;
    if (type.kind === 'sampler')
      return precisions[type.name] ?? (/^sampler(2D|Cube)$/.test(type.name) ? 'lowp' : UNSET);
    if (this.stage === 'vertex' || type.kind !== 'numeric' || type.scalar === 'bool')
      return super.precisionOf(type);
    return type.scalar === 'float' ? (precisions.float ?? UNSET) : (precisions.int ?? 'mediump');
  }
}

function checkPrecisions(parser: WebGLParser): void {
  const check = (declared: Pick<Variable, 'name' | 'precision'>, at: Position): void => {
    if (declared.precision !== UNSET || !parser.dialect(at)) return;
    const fix = 'give it one, or start with a line such as precision mediump float;';
    failType(`${show(declared.name)} has no precision; ${fix}`, at);
  };
  for (const { variable } of parser.globals) check(variable, variable.at);
  for (const node of parser.defined) {
    for (const one of [node, ...node.parameters]) check(one, one.at);
    visitStatements(node.body, (part) => {
      if (part.kind === 'declare') check(part.variable, part.at);
    });
  }
  for (const { name, fields } of parser.structs)
    if (!name.startsWith('gl_')) for (const field of fields) check(field, parser.peek());
}

/** The extension of GLSL ES 1.00 that an expression needs, if any. */
function extensionFor(node: Expression, stage: Stage): string | undefined {
  if (node.kind === 'variable' && node.variable.name === 'gl_FragDepth') return 'GL_EXT_frag_depth';
  if (node.kind === 'index' && node.object.kind === 'variable') {
    const isLaterOutput = node.object.variable.name === 'gl_FragData' && node.index.constant?.[0];
    return isLaterOutput ? 'GL_EXT_draw_buffers' : undefined;
  }
  if (node.kind !== 'builtin' || stage !== 'fragment') return undefined;
  if (/^(dFd[xy]|fwidth)$/.test(node.name)) return 'GL_OES_standard_derivatives';
  return /^texture.*(Lod|Grad)$/.test(node.name) ? 'GL_EXT_shader_texture_lod' : undefined;
}

function checkExpression(node: Expression, { language }: WebGLParser): void {
  const { kind, type, at } = node;
  const isComposite = type.kind === 'array' || type.kind === 'struct';
  if (kind === 'ternary' && (isComposite || type.kind === 'void'))
    failType(`in WebGL, ?: cannot give ${type.name}; use if`, at);
  const operand = kind === 'binary' ? node.left : kind === 'assign' && node.target;
  if (language === 100 && operand && measure(operand.type).hasArray)
    failType('GLSL ES 1.00 cannot assign or compare arrays; do so for each element', at);
  if (kind !== 'comma' || language === 100) return;
  for (const { type: side } of [node.left, node.right]) {
    if (side.kind === 'void' || measure(side).hasArray)
      failType(`in WebGL, a comma cannot take ${side.name}; write two statements`, at);
  }
}

/** GLSL wants a constant. WebGL 1 also lets a global start from uniforms and other globals. */
function checkGlobals({ globals, language }: WebGLParser): void {
  const isForbidden = (part: Expression): boolean =>
    ['call', 'assign', 'step'].includes(part.kind) ||
    (part.kind === 'builtin' && !part.constant && part.name.startsWith('texture')) ||
    (part.kind === 'variable' && !['global', 'uniform'].includes(part.variable.storage));
  for (const { variable, value } of globals) {
    const { type, storage, at } = variable;
    if (
      language === 100 &&
      storage === 'input' &&
      type.kind === 'numeric' &&
      type.scalar !== 'float'
    )
      failType(`in GLSL ES 1.00, an attribute cannot be ${type.name}; use floats`, at);
    if (!value || value.constant || (language === 100 && !someExpression(value, isForbidden)))
      continue;
    failType(`the global ${show(variable.name)} needs a constant value; set it in main`, value.at);
  }
}

export function checkWebGLRules(parser: WebGLParser, { preprocessor }: ParsedStage): void {
  const { stage, language, webgl, globals, structs } = parser;
  const all: Pick<StageTree, 'globals' | 'functions'> = { globals, functions: [...parser.defined] };
  const start = { source: parser.peek().source, offset: 0 };
  if (language === 300 && webgl === 1)
    failSyntax('WebGL 1 has no GLSL ES 3.00; use WebGL 2', start);
  checkPrecisions(parser);
  checkGlobals(parser);
  const deep = structs.find((type) => measure(type).depth > MAX_STRUCT_DEPTH);
  if (deep) failType(`${deep.name} nests more than ${MAX_STRUCT_DEPTH} structs; flatten it`, start);
  visitStage(all, (node) => {
    checkExpression(node, parser);
    const extension = language === 100 && extensionFor(node, stage);
    if (extension && !preprocessor.extensions.has(extension))
      failType(`this needs an extension; add #extension ${extension} : enable`, node.at);
  });
  if (language === 100) for (const node of all.functions) checkLoopsAndIndices(node, stage);
  else checkSamplerIndices(all);
}

function checkSamplerIndices(all: Pick<StageTree, 'globals' | 'functions'>): void {
  visitStage(all, (node) => {
    if (node.kind === 'index' && measure(node.type).samplers > 0 && !node.index.constant)
      failType('GLSL ES 3.00 takes only a constant index into samplers; unroll the loop', node.at);
  });
}
