/** A trace as the lines of a tree, in order. They are cheap: only those that are shown get described. */
import type { Trace } from '../../backends/recording/index.js';
import { readTrace, type TraceContents } from '../../backends/recording/read/index.js';
import type { Query } from '../../descriptors/query.js';
import {
  queriesOf,
  type Part,
  type PassStep,
  type Resource,
  type Run,
  type Step,
} from '../../plan/plan.js';
import { drawPlace } from '../../plan/places.js';
import { at } from '../../errors.js';
import { Planner } from '../plans.js';

export type TraceEvent = TraceContents['events'][number];

export interface DrawAt {
  readonly run: Run;
  readonly part: Part;
  /** Its number in the run. */
  readonly position: number;
  readonly queries: readonly Query[];
}

/** A submit or release at depth 0, a step at depth 1, or a draw at depth 2. */
export interface Node {
  readonly depth: number;
  /** In the trace's text. It names the node, also in differences. */
  readonly line: number;
  readonly title: string;
  readonly event: TraceEvent;
  readonly step?: Step;
  readonly draw?: DrawAt;
  /** How many draws lie in it. */
  readonly draws: number;
  /** The line after which its picture is taken, if it has one. A pass's is that of its last draw. */
  readonly moment?: number;
}

export interface Outline {
  readonly events: readonly TraceEvent[];
  readonly nodes: readonly Node[];
  /** What each submit uses. */
  readonly uses: ReadonlyMap<TraceEvent, readonly Resource[]>;
}

/** Whether the inspector shows a step's target after it. */
// prettier-ignore
const HAS_PICTURE: Readonly<Record<Step['kind'], boolean>> = {
  pass: true, blit: true, writeBuffer: false, writeTexture: false, copyBuffer: false,
  copyTexture: false, invalidate: false, transform: false, dispatch: false,
};

function* drawNodes(event: TraceEvent, step: PassStep, lines: readonly number[]): Iterable<Node> {
  for (const part of step.parts) {
    for (const run of part.segment.runs) {
      for (let position = 0; position < run.length; position++) {
        const index = part.firstDraw + run.index + position;
        const [line, title] = [lines[index], drawPlace(index, run.model.label)];
        yield {
          depth: 2,
          line,
          title,
          event,
          draw: { run, part, position, queries: queriesOf(step, part) },
          draws: 1,
          moment: line,
        };
      }
    }
  }
}

export function outlineOf(trace: Trace): Outline {
  const { events } = readTrace(trace);
  const planner = new Planner();
  const nodes: Node[] = [];
  const uses = new Map<TraceEvent, readonly Resource[]>();
  for (const event of events) {
    if (event.kind === 'release') {
      planner.release(event.resources);
      nodes.push({ depth: 0, line: event.line, title: 'release', event, draws: 0 });
      continue;
    }
    const commands = event.steps.map(({ command }) => command);
    const title = `frame ${uses.size}`;
    const plan = at(`${title} (line ${event.line})`, () =>
      planner.plan(commands, { surface: event.surface }),
    );
    uses.set(event, plan.resources);
    const moments = event.steps.map(({ command: { kind }, line, drawLines }) =>
      HAS_PICTURE[kind] ? (drawLines.at(-1) ?? line) : undefined,
    );
    const moment = moments.findLast(Boolean);
    nodes.push({ depth: 0, line: event.line, title, event, draws: plan.draws, moment });
    plan.steps.forEach((step, index) => {
      const { line, drawLines } = event.steps[index];
      const [draws, moment] = [drawLines.length, moments[index]];
      nodes.push({ depth: 1, line, title: step.place, event, step, draws, moment });
      if (step.kind !== 'pass') return;
      for (const node of drawNodes(event, step, drawLines)) nodes.push(node);
    });
  }
  return { events, nodes, uses };
}
