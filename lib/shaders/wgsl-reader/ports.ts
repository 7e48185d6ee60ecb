/** The inputs and outputs of entry points. */
import { show } from '../../wording.js';
import type { NumericType } from '../types.js';
import { argumentsOf, type Typed } from './declarations.js';
import type { Resolver } from './layout.js';
import type { Port } from './program.js';
import type { Term } from './tokens.js';

const MAX_LOCATION = 255;

/** Parameters or a result, with the members of a struct in its place. */
export function portsOf(resolver: Resolver, items: readonly (Typed | undefined)[]): Port[] {
  const { module } = resolver;
  const leaves = items.flatMap((item) =>
    item ? (resolver.struct(item.type as Term)?.members ?? item) : [],
  );
  return leaves.map((item) => {
    const builtin = argumentsOf(module, item, 'builtin')[0]?.text;
    const location = resolver.attribute(item, 'location') ?? -1;
    if (builtin || (location >= 0 && location <= MAX_LOCATION)) return { item, builtin, location };
    const reason = `${show(item.text)} needs @builtin, or a @location from 0 to ${MAX_LOCATION}`;
    throw module.cursor.error('shader-type', reason, item);
  });
}

export interface Located {
  readonly item: Typed;
  readonly name: string;
  readonly type: NumericType;
  readonly location: number;
}

/** The ports that are no built-ins. */
export function located(resolver: Resolver, ports: readonly Port[]): Located[] {
  const taken = new Set<string | number>();
  return ports.flatMap(({ item, builtin, location }) => {
    if (builtin) return [];
    const { text: name } = item;
    const { type } = resolver.layout(item.type as Term);
    if (type.kind !== 'numeric' || type.columns > 1 || taken.has(name) || taken.has(location)) {
      const reason = `${show(name)} must be a number or a vector, with a name and a location of its own`;
      throw resolver.module.cursor.error('shader-type', reason, item);
    }
    taken.add(name).add(location);
    return { item, name, type, location };
  });
}
