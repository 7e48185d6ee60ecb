/** The fix for a parameter that does not exist. There are too many to list them all. */
import { nearest, oneOf, show } from '../../wording.js';

/** Our name for what WebGPU, three.js, luma.gl and regl call otherwise. */
const OTHER_NAMES: readonly (readonly [theirs: RegExp, ours: string])[] = [
  [/^depthWrite/, 'depthMask'],
  [/^depthCompare/, 'depthFunc'],
  [/^depthBias/, 'polygonOffset'],
  [/^depth$/, 'depthTest'],
  [/^(colorWrite|writeMask)/, 'colorMask'],
  [/^(cullMode|side)$/, 'cullFace'],
  [/^(transparent|blending|blend(Color|Alpha)?(Src|Dst)(Factor)?)$/, 'blendFunc'],
  [/^blend\w*Operation$/, 'blendEquation'],
  [/^blendConstant$/, 'blendColor'],
  [/^stencilReadMask$/, 'stencilFunc'],
  [/^stencil\w+Operation$/, 'stencilOp'],
  [/^alphaToCoverage/, 'sampleAlphaToCoverage'],
];

/* @__ADVICE__ */
export function suggestParameter(name: string, known: readonly string[]): string {
  const meant = OTHER_NAMES.find(([theirs]) => theirs.test(name))?.[1] ?? nearest(name, known);
  if (meant !== undefined) return `did you mean ${show(meant)}?`;
  const [firstWord] = name.split(/(?=[A-Z_])/);
  const related = firstWord ? known.filter((one) => one.startsWith(firstWord)) : [];
  if (related.length > 0) return `use ${oneOf(related)}`;
  return 'parameters are named after GL state, such as "blendFunc", "depthTest", "cullFace" and "scissor"';
}
