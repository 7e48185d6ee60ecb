/** The record of each step of a plan. What a record refers to is declared on the way, before it. */
import { boundUniforms } from '../../../plan/values.js';
import { queriesOf, type PassStep, type Step } from '../../../plan/plan.js';
import type { Region } from '../../../commands/region.js';
import { FORMATS } from '../../../descriptors/formats.js';
import { levelExtent } from '../../../descriptors/texture-shape.js';
import type { Texture } from '../../../descriptors/texture.js';
import type { Surface } from '../../core/device.js';
import { typeOfData, typeOfFormat } from '../format/data.js';
import { encodeFinite } from '../format/numbers.js';
import type { FieldsOf } from '../format/records.js';
import { rangeOf, uniformsOf, verticesId, type Writer } from './draws.js';
import { passQueries, queryIds } from './queries.js';
import { writeDraws } from './runs.js';
import { shaderId } from './shaders.js';
import { defined, shortImage, shortRect, sortedObject, unless, unlessEmpty } from './tidy.js';

function clearColorOf({ clearColors }: PassStep): FieldsOf<'pass'>['clearColor'] {
  const colors = clearColors.map((color) => color && color.map(encodeFinite));
  if (new Set(colors.map(String)).size > 1) return colors;
  return String(colors[0]) === '0,0,0,0' ? undefined : colors[0];
}

function passOf(step: PassStep, { log, resources }: Writer): FieldsOf<'pass'> {
  const { label, target, clearDepth, clearStencil } = step;
  const format = target ? target.depthStencil?.format : 'depth24plus-stencil8';
  const aspects = format && FORMATS[format];
  const depth = clearDepth === false ? false : encodeFinite(clearDepth);
  return {
    label,
    target: target ? resources.id(target) : undefined,
    clearColor: clearColorOf(step),
    clearDepth: aspects?.depth ? unless(depth, 1) : undefined,
    clearStencil: aspects?.stencil ? unless(clearStencil, 0) : undefined,
    ...passQueries(log, step),
  };
}

function shortRegion(texture: Texture, region: Region): Partial<Region> | undefined {
  const rect = shortRect(levelExtent(texture, region.level), region);
  return unlessEmpty(defined({ ...rect, ...shortImage(region), depth: unless(region.depth, 1) }));
}

type Translators = {
  readonly [Of in Step as Of['kind']]: (
    step: Of,
    writer: Writer,
    surface: Surface,
  ) => FieldsOf<Of['kind']>;
};

const TRANSLATORS: Translators = {
  pass: passOf,
  writeBuffer: ({ buffer, byteOffset, data }, { log, resources }) => ({
    buffer: resources.id(buffer),
    byteOffset: unless(byteOffset, 0),
    type: typeOfData(data),
    data: log.data(data, typeOfData(data)),
  }),
  writeTexture: ({ texture, region, data }, { log, resources }) => ({
    texture: resources.id(texture),
    region: shortRegion(texture, region),
    data: log.data(data, typeOfFormat(texture.format)),
  }),
  copyBuffer: (step, { resources }) => ({
    source: resources.id(step.source),
    target: resources.id(step.target),
    sourceOffset: unless(step.sourceOffset, 0),
    targetOffset: unless(step.targetOffset, 0),
    byteLength: step.byteLength,
  }),
  copyTexture: ({ source, target, from, to }, { resources }) => ({
    source: resources.id(source),
    target: resources.id(target),
    from: shortRegion(source, from),
    to: unlessEmpty(defined({ x: unless(to.x, 0), y: unless(to.y, 0), ...shortImage(to) })),
  }),
  blit: ({ command }, { resources }, surface) => ({
    source: resources.reference(command.source),
    target: command.target ? resources.reference(command.target) : undefined,
    attachment: unless(command.attachment, 0),
    from: shortRect(command.source, command.from),
    to: shortRect(command.target ?? surface, command.to),
    filter: unless(command.filter, 'nearest'),
    flipX: unless(command.flipX, false),
    flipY: unless(command.flipY, false),
  }),
  invalidate: ({ target, attachments, rect }, { resources }) => ({
    target: resources.id(target),
    attachments: [...new Set(attachments)].sort(),
    region: shortRect(target, rect),
  }),
  transform: (step, writer) => ({
    label: step.label,
    shader: shaderId(writer.log, step.shader),
    vertices: verticesId(writer, step.input),
    outputs:
      sortedObject(
        step.outputs.map((output) => [output.name, output]),
        ({ buffer, byteOffset }) => rangeOf(writer, { buffer, offset: byteOffset }),
      ) ?? {},
    count: step.count,
    uniforms: uniformsOf(writer, boundUniforms(step)),
  }),
  dispatch: (step, writer) => ({
    label: step.label,
    shader: shaderId(writer.log, step.shader),
    workgroups: step.workgroups && [...step.workgroups],
    indirect: step.indirect && rangeOf(writer, step.indirect),
    uniforms: uniformsOf(writer, boundUniforms(step)),
  }),
};

export function writeStep(step: Step, writer: Writer, surface: Surface): void {
  writer.log.add(step.kind, TRANSLATORS[step.kind](step as never, writer, surface) as never);
  if (step.kind !== 'pass') return;
  for (const part of step.parts)
    writeDraws(writer, part, queryIds(writer.log, queriesOf(step, part)));
}
