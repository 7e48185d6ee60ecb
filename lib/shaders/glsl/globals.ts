/** Declares what a stage takes and gives, and moves it in and out around the user's `main`. */
import { MAX_OUTPUTS } from '../front/builtin-variables.js';
import { times } from '../front/fold.js';
import type { BlockInfo, Program } from '../program.js';
import type { Position, Variable } from '../tree.js';
import { numeric, type NumericType } from '../types.js';
import { printDeclaration } from './print-statements.js';
import { refuse, type Printer } from './printer.js';

/** The hidden attributes that count vertices and instances in ES 1.00. */
export const COUNTERS = { gl_VertexID: 'own_vertex', gl_InstanceID: 'own_instance' } as const;

/** The lines that go around a stage's functions. */
export interface Frame {
  readonly declarations: string[];
  /** The first and the last statements of the real `main`. */
  readonly before: string[];
  readonly after: string[];
}

/** Declares a variable as a plain global, and names it. */
export function declarePlain(printer: Printer, frame: Frame, variable: Variable): string {
  frame.declarations.push(printDeclaration(printer, { variable }));
  return printer.nameOf(variable);
}

function declareAs(
  printer: Printer,
  frame: Frame,
  variable: Variable,
  qualifiers: string,
  name: string,
): void {
  printer.names.set(variable, name);
  frame.declarations.push(`${qualifiers} ${printDeclaration(printer, { variable })}`);
}

/** ES 1.00 has only float attributes, so integers arrive as floats. */
function declareConverted(printer: Printer, frame: Frame, variable: Variable, name: string): void {
  const type = variable.type as NumericType;
  frame.declarations.push(`attribute ${numeric('float', type.rows).name} ${name};`);
  frame.before.push(`${declarePlain(printer, frame, variable)} = ${type.name}(${name});`);
}

export function declareAttribute(printer: Printer, frame: Frame, variable: Variable): void {
  const name = printer.shared.attribute(variable.name);
  const isFloat = (variable.type as NumericType).scalar === 'float';
  if (printer.old && !isFloat) declareConverted(printer, frame, variable, name);
  else declareAs(printer, frame, variable, printer.old ? 'attribute' : 'in', name);
}

/** `output` is the vertex stage's declaration, which decides the qualifiers of both stages. */
export function declareVarying(
  printer: Printer,
  frame: Frame,
  variable: Variable,
  output: Variable,
): void {
  const { flat, centroid, invariant } = output;
  const { old, stage } = printer;
  const { type, at } = variable;
  if (old && (flat || centroid)) refuse(`${flat ? 'flat' : 'centroid'} varyings`, at);
  if (old && type.kind === 'struct') refuse('structs as varyings', at);
  const qualifiers = [
    invariant && (old || stage === 'vertex') && 'invariant',
    flat && 'flat',
    centroid && 'centroid',
    old ? 'varying' : stage === 'vertex' ? 'out' : 'in',
  ];
  const name = printer.shared.varying(variable.name);
  declareAs(printer, frame, variable, qualifiers.filter(Boolean).join(' '), name);
}

/** Copies a colour to as many outputs as the driver has. An output's index must be constant. */
function broadcast(printer: Printer, frame: Frame, color: string, at: Position): void {
  if (printer.old && !printer.features.has('draw-buffers')) {
    frame.after.push(`gl_FragColor = ${color};`);
    return;
  }
  const outputs = printer.old ? 'gl_FragData' : 'own_outputs';
  if (printer.old) printer.require('draw-buffers', 'outputs past the first', at);
  else frame.declarations.push(`layout(location = 0) out vec4 ${outputs}[gl_MaxDrawBuffers];`);
  for (let place = 0; place < MAX_OUTPUTS; place++) {
    frame.after.push(`${outputs}[${place} < gl_MaxDrawBuffers ? ${place} : 0] = ${color};`);
  }
}

/** A scalar or vector with 0, 0 and 1 for the channels that it lacks. */
function padded(text: string, { scalar, rows }: NumericType): string {
  return `${numeric(scalar, 4).name}(${[text, ...[0, 0, 1].slice(rows - 1)].join(', ')})`;
}

/**
 * The shader writes to a plain global, which any index may reach. At the end that goes to
 * outputs of four channels, since WebGL leaves the channels undefined that an output lacks.
 */
export function declareFragmentOutput(
  printer: Printer,
  frame: Frame,
  variable: Variable,
  program: Program,
): void {
  const { type, location = 0, at } = variable;
  const name = declarePlain(printer, frame, variable);
  if (variable.broadcast) return broadcast(printer, frame, name, at);
  const element = (type.kind === 'array' ? type.element : type) as NumericType;
  const values = type.kind === 'array' ? times(type.length, (i) => `${name}[${i}]`) : [name];
  const isSingle = program.outputs.every((output) => output.location === 0);
  if (printer.old && element.scalar !== 'float') refuse('integer outputs', at);
  if (printer.old && !isSingle) printer.require('draw-buffers', 'outputs past the first', at);
  values.forEach((value, index) => {
    const place = location + index;
    const oldName = isSingle ? 'gl_FragColor' : `gl_FragData[${place}]`;
    const target = printer.old ? oldName : `own_output${place}`;
    const declaration = `layout(location = ${place}) out ${numeric(element.scalar, 4).name}`;
    if (!printer.old) frame.declarations.push(`${declaration} ${target};`);
    frame.after.push(`${target} = ${padded(value, element)};`);
  });
}

export function declareBuiltin(printer: Printer, frame: Frame, variable: Variable): void {
  const { name, type, at } = variable;
  if (printer.old && name in COUNTERS) {
    return declareConverted(printer, frame, variable, COUNTERS[name as keyof typeof COUNTERS]);
  }
  if (type.kind === 'struct') {
    const fields = type.fields.map((field) => `${name}.${field.name}`).join(', ');
    const value = `${printer.typeName(type, at)}(${fields})`;
    frame.before.push(`${declarePlain(printer, frame, variable)} = ${value};`);
    return;
  }
  printer.names.set(variable, name);
  if (name === 'gl_DrawID') {
    printer.directives.add('#extension GL_ANGLE_multi_draw : require');
  } else if (name === 'gl_Position') {
    if (variable.invariant) frame.declarations.push('invariant gl_Position;');
    frame.before.push('gl_Position = vec4(0.0);');
  } else if (name === 'gl_FragDepth') {
    if (printer.old) printer.require('frag-depth', name, at);
    if (printer.old) printer.names.set(variable, 'gl_FragDepthEXT');
    frame.before.push(`${printer.nameOf(variable)} = gl_FragCoord.z;`);
  }
}

export function declareUniform(printer: Printer, frame: Frame, variable: Variable): void {
  declareAs(printer, frame, variable, 'uniform', printer.shared.uniform(variable.name));
}

/** A std140 block, with those members too that the stage does not use. */
export function declareBlock(
  printer: Printer,
  frame: Frame,
  block: BlockInfo,
  variables: ReadonlyMap<string, Variable>,
): void {
  frame.declarations.push(`layout(std140) uniform ${printer.shared.block(block.name)} {`);
  for (const { uniform, rowMajor } of block.members) {
    const layout = rowMajor ? '  layout(row_major)' : ' ';
    const name = printer.shared.uniform(uniform.name);
    declareAs(printer, frame, variables.get(uniform.name)!, layout, name);
  }
  frame.declarations.push('};');
}
