/** The log of shaders and draws. */
import { forEachDraw } from '../../plan/values.js';
import type { PassStep, Plan } from '../../plan/plan.js';
import { drawPlace } from '../../plan/places.js';
import { kindOf } from '../../descriptors/value.js';
import { printable } from '../../printable.js';
import { named } from '../../wording.js';
import type { BackendOptions } from './backend.js';
import type { Host } from './device.js';
import { tell } from './tell.js';

function log(options: BackendOptions, entry: string): void {
  tell(() => (options.log ?? console.log)(printable(entry)));
}

function numbered(sources: Readonly<Record<string, string>>): string {
  const listings = Object.entries(sources).map(([name, text]) => {
    const lines = text
      .split('\n')
      .map((line, index) => `${String(index + 1).padStart(4)} | ${line}`);
    return `\ngenerated ${name}:\n${lines.join('\n')}`;
  });
  return listings.join('');
}

export function shaderLog(
  options: BackendOptions,
): Pick<Host<unknown, unknown>, 'compiled' | 'listing'> {
  const { debugShaders = 'error' } = options;
  return {
    listing: (sources) => (debugShaders === 'never' ? '' : numbered(sources)),
    compiled: (label, sources, messages) => {
      if (debugShaders !== 'always' && (debugShaders !== 'warnings' || messages.length === 0))
        return;
      log(options, [named('shader', label), ...messages].join('\n') + numbered(sources));
    },
  };
}

function describe(_key: string, value: unknown): unknown {
  const kind = kindOf(value);
  if (kind) return `${kind} ${(value as { label?: string }).label ?? ''}`.trim();
  if (typeof value !== 'number') return value;
  return Number.isFinite(value) ? Number(value.toPrecision(7)) : String(value);
}

function logPass(options: BackendOptions, { place, parts }: PassStep): void {
  for (const part of parts) {
    for (const run of part.segment.runs) {
      const { model, topology, first, count, instances, indirect } = run;
      const range = indirect
        ? 'indirect'
        : `first ${first}, count ${count}, instances ${instances}`;
      forEachDraw(run, part, (index, uniforms) => {
        const values = JSON.stringify(Object.fromEntries(uniforms), describe);
        const drawn = `${place} > ${drawPlace(index, model.label)}`;
        log(options, `${drawn}: ${topology}, ${range}, uniforms ${values}`);
      });
    }
  }
}

export function logDraws(options: BackendOptions, { steps }: Plan): void {
  for (const step of steps) {
    if (step.kind === 'pass') logPass(options, step);
  }
}
