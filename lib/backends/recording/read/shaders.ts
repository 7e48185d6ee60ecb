/** Shaders and modules from their records. */
import { shaderFrom, type Shader } from '../../../descriptors/shader.js';
import { replaceInWgsl } from '../../../shaders/wgsl-reader/replace.js';
import { shaderModule, type ShaderModule } from '../../../shaders/modules/module.js';
import { contentOf, orderModules } from '../../../shaders/modules/order.js';
import { checkLimit } from '../format/limits.js';
import type { TraceRecord } from '../format/records.js';
import { invalid } from '../trace.js';
import type { Declarations } from './declarations.js';

const joined = (lines: readonly string[] | undefined): string | undefined =>
  lines && `${lines.join('\n')}\n`;

export function toModule(record: TraceRecord<'module'>, known: Declarations): ShaderModule {
  const { name, defines, dependencies, inject } = record;
  return shaderModule({
    name,
    defines,
    dependencies: dependencies?.map((id) => known.get('module', id)),
    source: joined(record.source),
    vertex: joined(record.vertex),
    fragment: joined(record.fragment),
    inject:
      inject &&
      Object.fromEntries(
        Object.entries(inject).map(([hook, lines]) => [hook, joined(lines) as string]),
      ),
  });
}

export function toShader(record: TraceRecord<'shader'>, known: Declarations): Shader {
  const { id, label, defines, replace, elementwise } = record;
  const [vertex, fragment, wgsl] = [record.vertex, record.fragment, record.wgsl].map(joined);
  if (vertex === undefined && (fragment !== undefined || wgsl === undefined))
    throw invalid('a shader has vertex, with or without fragment and wgsl, or it has wgsl alone');
  const modules = record.modules?.map((module) => known.get('module', module));
  checkLimit('shaders', id);
  // One long module in many shaders is little text, and much work.
  const texts = [vertex, fragment, wgsl, ...orderModules(modules ?? []).map(contentOf)];
  known.countShaderText(texts.reduce((sum, text) => sum + (text?.length ?? 0), 0));
  const replacements = replace && Object.fromEntries(replace);
  if (wgsl && replacements) known.countShaderText(replaceInWgsl(wgsl, replacements).length);
  return shaderFrom({
    label,
    vertex,
    fragment,
    wgsl,
    modules,
    defines,
    replace: replacements,
    elementwise,
  });
}
