/**
 * What passes between the stages. WGSL passes only scalars and vectors, and counts each as a whole
 * variable, so all varyings are cut into numbers and packed four to a variable, as GL packs them.
 */
import { AXES, vectorName } from './module.js';
import { builtinName, usedGlobals, wordsOf, type Stage, type Word } from './stage.js';

const INTERPOLATIONS = {
  smooth: '',
  centroid: ' @interpolate(perspective, centroid)',
  flat: ' @interpolate(flat)',
} as const;

type Interpolation = keyof typeof INTERPOLATIONS;

/** One number: its text in the vertex stage, and its reference in the fragment stage. */
interface Passed {
  readonly from: string;
  readonly to: Word;
}

export interface Varyings {
  /** The members of the struct that both stages declare. */
  readonly members: readonly string[];
  /** Statements that fill `passed` in the vertex stage. */
  readonly writes: readonly string[];
  /** Statements that read `passed` in the fragment stage. */
  readonly reads: readonly string[];
  readonly hasFlat: boolean;
}

function collect(vertex: Stage, fragment: Stage, points: boolean): Record<Interpolation, Passed[]> {
  const groups: Record<Interpolation, Passed[]> = { smooth: [], centroid: [], flat: [] };
  const outputs = new Map(
    usedGlobals(vertex.tree, 'output').map((output) => [output.name, output]),
  );
  for (const input of usedGlobals(fragment.tree, 'input')) {
    const output = outputs.get(input.name);
    if (!output) continue;
    const from = wordsOf(vertex.module.variable(output), output.type);
    // A point has one vertex, whose values must arrive exactly.
    const kind = points || input.flat ? 'flat' : input.centroid ? 'centroid' : 'smooth';
    wordsOf(fragment.module.variable(input), input.type).forEach((to, at) => {
      groups[kind].push({ from: from[at].text, to });
    });
  }
  const pointCoord = points && builtinName(fragment, 'gl_PointCoord');
  for (const axis of pointCoord ? 'xy' : '') {
    groups.smooth.push({
      from: `pointCoord.${axis}`,
      to: { text: `${pointCoord}.${axis}`, scalar: 'float' },
    });
  }
  return groups;
}

export function linkVaryings(vertex: Stage, fragment: Stage, points: boolean): Varyings {
  const groups = collect(vertex, fragment, points);
  const members: string[] = [];
  const writes: string[] = [];
  const reads: string[] = [];
  for (const [kind, group] of Object.entries(groups) as [Interpolation, Passed[]][]) {
    const isFlat = kind === 'flat';
    for (let first = 0; first < group.length; first += 4) {
      const numbers = group.slice(first, first + 4);
      const name = `v${members.length}`;
      const type = vectorName(isFlat ? 'uint' : 'float', numbers.length);
      members.push(`@location(${members.length})${INTERPOLATIONS[kind]} ${name}: ${type},`);
      const sent = numbers.map(({ from }) => (isFlat ? `bitcast<u32>(${from})` : from));
      writes.push(`passed.${name} = ${type}(${sent.join(', ')});`);
      numbers.forEach(({ to }, at) => {
        const word = `passed.${name}${numbers.length > 1 ? `.${AXES[at]}` : ''}`;
        reads.push(
          `${to.text} = ${isFlat ? `bitcast<${vectorName(to.scalar, 1)}>(${word})` : word};`,
        );
      });
    }
  }
  return { members, writes, reads, hasFlat: !points && groups.flat.length > 0 };
}

/** The struct that the vertex stage gives and the fragment stage takes. */
export function passedStruct({ members }: Varyings, invariant: boolean): string[] {
  const position = `@builtin(position)${invariant ? ' @invariant' : ''} position: vec4f,`;
  return ['struct Passed {', position, ...members, '}'];
}
