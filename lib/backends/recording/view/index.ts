/** A trace as passes and draws to assert on. It reads the records alone, so it needs no data. */
import { DrawlistError } from '../../../errors.js';
import { drawPlace, stepPlace } from '../../../plan/places.js';
import { parse } from '../../../schema.js';
import { show, suggest } from '../../../wording.js';
import { isDeclaration } from '../format/records.js';
import { traceSchema, type Trace } from '../trace.js';
import type { TracedCommand, TracedCommands, TracedDraw, TracedPass, TraceView } from './types.js';
import { Viewer } from './viewer.js';

/** A misspelt label must fail a test, and not leave it with no draws to object to. */
function onlyPass(passes: readonly TracedPass[], label: string): TracedPass {
  const found = passes.filter((pass) => pass.label === label);
  if (found.length === 1) return found[0];
  const labels = [...new Set(passes.flatMap((pass) => pass.label ?? []))];
  const fix = labels.length > 0 ? suggest(String(label), labels) : 'give the pass a label';
  const reason =
    found.length === 0
      ? `no pass has the label ${show(label)}; ${fix}`
      : `${found.length} passes have the label ${show(label)}; ask one of .submits, or filter .passes`;
  throw new DrawlistError('invalid-value', reason, { place: 'viewTrace' });
}

function viewOf(commands: TracedCommands['commands']): TracedCommands {
  const passes = commands.filter((command) => command.kind === 'pass');
  const draws = passes.flatMap((pass) => pass.draws);
  return { commands, passes, draws, pass: (label) => onlyPass(passes, label) };
}

/** The passes and draws of a trace, with their uniforms and render state by name. */
export function viewTrace(trace: Trace): TraceView {
  const { records, lines } = parse(traceSchema, trace, 'viewTrace');
  const viewer = new Viewer();
  const submits: (TracedPass | TracedCommand)[][] = [];
  let [passCount, passPlace] = [0, ''];
  let draws: TracedDraw[] = [];
  records.forEach((record, index) => {
    const line = lines[index];
    if (isDeclaration(record)) return viewer.declare(record);
    switch (record.kind) {
      case 'data':
      case 'surface':
      case 'release':
        return;
      case 'submit':
        submits.push([]);
        passCount = 0;
        return;
      case 'pass':
        draws = [];
        passPlace = stepPlace('pass', passCount++, record.label);
        submits.at(-1)?.push(viewer.pass(record, line, draws));
        return;
      case 'draw':
        draws.push(
          viewer.draw(record, line, `${passPlace} > ${drawPlace(draws.length, record.label)}`),
        );
        return;
      default: {
        const label = 'label' in record ? record.label : undefined;
        submits.at(-1)?.push({ kind: record.kind, label, line, uniforms: viewer.uniforms(record) });
      }
    }
  });
  return { ...viewOf(submits.flat()), submits: submits.map(viewOf) };
}
