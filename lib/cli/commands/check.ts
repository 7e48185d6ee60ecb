import { capabilitiesFor, type PresetName } from '../../backends/recording/presets.js';
import { findWarnings } from '../../plan/warnings.js';
import { at, within, type DrawlistError, type ErrorCode } from '../../errors.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { failureText, isLibraryError, toFailure } from '../failure.js';
import { checkInputs, nameOf, openFrames } from '../input.js';
import type { FrameOptions } from '../options.js';
import { Planner } from '../plans.js';
import { styled } from '../terminal.js';

interface Options extends FrameOptions {
  readonly target: PresetName | 'any';
}

interface Findings {
  frames: number;
  draws: number;
  pending: number;
  missing?: string;
  readonly problems: DrawlistError[];
  /** The first place of each, since every frame tends to repeat them. */
  readonly warnings: Map<string, string>;
}

/** These say nothing of whether the input is valid. */
const NO_VERDICT: readonly ErrorCode[] = ['file', 'trace-version'];

async function examine(
  context: Context,
  input: string,
  options: Options,
  found: Findings,
): Promise<void> {
  const { target } = options;
  const capabilities = capabilitiesFor(target === 'any' ? undefined : target);
  const planner = new Planner(capabilities);
  const { count, missing, events } = await openFrames(context, input, options, { capabilities });
  found.missing = missing;
  for await (const event of events()) {
    if (event.kind === 'release') {
      planner.release(event.resources);
      continue;
    }
    const { place, commands, surface, pending } = event;
    const problems: DrawlistError[] = [];
    const plan = at(place, () => planner.plan(commands, { surface, problems }));
    for (const { warning, place: inner } of findWarnings(commands, plan)) {
      if (!found.warnings.has(warning)) found.warnings.set(warning, `${place} > ${inner}`);
    }
    found.draws += plan.draws;
    found.pending += pending;
    for (const problem of problems) found.problems.push(within(place, problem));
    context.terminal.progress('Checking frame', ++found.frames, count);
  }
}

export async function check(
  context: Context,
  [input]: string[],
  options: Options,
): Promise<Answer> {
  checkInputs([input], options);
  const found: Findings = { frames: 0, draws: 0, pending: 0, problems: [], warnings: new Map() };
  try {
    await examine(context, input, options, found);
  } catch (error) {
    if (!isLibraryError(error) || NO_VERDICT.includes(error.code)) throw error;
    found.problems.push(error);
  }
  const { target } = options;
  const { frames, draws, pending } = found;
  const problems = found.problems.map(toFailure);
  const warnings = [...found.warnings].map(([warning, place]) => ({ place, warning }));
  const valid = problems.length === 0;
  const where = target === 'any' ? '' : ` for ${target}`;
  const verdict = valid
    ? `is valid${where}: ${plural(frames, 'frame')}, ${plural(draws, 'draw')}`
    : `has ${plural(problems.length, 'problem')}${where}`;
  const lacks = `the trace lacks ${plural(pending, 'draw')}, left out while a texture loaded`;
  return {
    data: {
      valid,
      target,
      frames,
      draws,
      pending,
      problems,
      ...(warnings.length > 0 && { warnings }),
    },
    lines: [
      ...problems.map((problem) => [styled('red', 'problem'), `: ${failureText(problem)}`]),
      ...warnings.map(({ place, warning }) => [
        styled('yellow', 'warning'),
        `: ${place}: ${warning}`,
      ]),
      [`${nameOf(input)} ${verdict}.`],
    ],
    notices: [
      ...(pending > 0 ? [lacks] : []),
      ...(found.missing ? [`${found.missing}, so any indices among them are not checked`] : []),
    ],
    isNegative: !valid,
  };
}
