/** The fragment stage's entry point, which fits the shader's outputs to the pipeline's targets. */
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import { MAX_OUTPUTS } from '../front/builtin-variables.js';
import type { OutputInfo } from '../program.js';
import type { WgslOptions } from './interface.js';
import { vectorName } from './module.js';
import { builtinName, setBuiltin, usedGlobals, type Stage } from './stage.js';
import { passedStruct, type Varyings } from './varyings.js';

const PADDING = ['0', '0', '0', '1'];

function hasTarget({ name, type, location }: OutputInfo, { targets }: WgslOptions): boolean {
  const target = targets ? targets[location] : type.scalar;
  if (!target || target === type.scalar) return Boolean(target);
  throw new DrawlistError(
    'target-mismatch',
    `output ${show(name)} is ${type.name}, but colour attachment ${location} holds ${target} values; ` +
      `change the output's type or the attachment's format`,
  );
}

/** The text of the output, or of the array's element, at each location. */
function outputTexts({ tree, module }: Stage): Map<number, string> {
  const texts = new Map<number, string>();
  for (const variable of usedGlobals(tree, 'output')) {
    const { type, location = 0 } = variable;
    const name = module.variable(variable);
    if (variable.broadcast) for (let at = 0; at < MAX_OUTPUTS; at++) texts.set(at, name);
    else if (type.kind !== 'array') texts.set(location, name);
    else for (let at = 0; at < type.length; at++) texts.set(location + at, `${name}[${at}]`);
  }
  return texts;
}

/** Gives the locations that it writes. */
export function writeFragmentEntry(
  stage: Stage,
  outputs: readonly OutputInfo[],
  varyings: Varyings,
  options: WgslOptions,
): readonly number[] {
  const kept = outputs.filter((output) => hasTarget(output, options));
  const texts = outputTexts(stage);
  const members: string[] = [];
  const results: string[] = [];
  for (const { type, location } of kept) {
    const padded = vectorName(type.scalar, 4);
    members.push(`@location(${location}) color${location}: ${padded},`);
    results.push(`${padded}(${[texts.get(location), ...PADDING.slice(type.rows)].join(', ')})`);
  }
  const depth = builtinName(stage, 'gl_FragDepth');
  if (depth && options.depth !== false) {
    members.push('@builtin(frag_depth) depth: f32,');
    results.push(depth);
  }
  const facing = !options.points && builtinName(stage, 'gl_FrontFacing');
  const parameters = `passed: Passed${facing ? ', @builtin(front_facing) facing: bool' : ''}`;
  const returns = members.length > 0;
  stage.module.add([
    ...passedStruct(varyings, false),
    ...(returns ? ['struct Result {', ...members, '}'] : []),
    `@fragment fn main(${parameters})${returns ? ' -> Result' : ''} {`,
    ...setBuiltin(stage, 'gl_FragCoord', 'passed.position'),
    ...setBuiltin(stage, 'gl_FragDepth', 'passed.position.z'),
    ...setBuiltin(stage, 'gl_FrontFacing', facing ? 'facing' : 'true'),
    ...setBuiltin(stage, 'gl_PointCoord', 'vec2f(0.5)'),
    ...varyings.reads,
    ...stage.run,
    ...(returns ? [`return Result(${results.join(', ')});`] : []),
    '}',
  ]);
  return kept.map(({ location }) => location);
}
