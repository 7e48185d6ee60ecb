/** What an entry point refers to, through all the functions that it calls. */
import type { Declaration, WgslModule } from './declarations.js';
import { isName } from './tokens.js';

export interface Usage {
  /** `name` for every use, with `name.member` for one member or `name.*` for the whole. */
  readonly names: ReadonlySet<string>;
  /** For each variable that a texture function is given, the variable given next: its sampler. */
  readonly pairs: readonly (readonly [texture: string, sampler: string])[];
}

/** A function, with the variable that each of its parameters stands for, or ''. */
type Call = readonly [callee: Declaration, variables: readonly string[]];

const MAX_STEPS = 8_000_000;

export function usageOf({ cursor, declarations }: WgslModule, entry: Declaration): Usage {
  const { tokens } = cursor;
  const names = new Set<string>();
  const pairs: [string, string][] = [];
  const calls = new Map<string, Call>([['', [entry, []]]]);
  let steps = 0;

  // The loop also meets the calls that are added while it runs.
  for (const [{ members, from, to }, variables] of calls.values()) {
    steps += to - from;
    if (steps > MAX_STEPS) throw cursor.error('limit', 'the shader makes too many calls', entry);
    const scopes = [new Map(members.map(({ text }, at) => [text, variables[at] ?? '']))];
    const open: { callee: string; args: string[] }[] = [];
    let declared = '';
    let inLoopHeader = false;
    for (let at = from; at < to - 1; at++) {
      const [before, { text }, after] = [tokens[at - 1].text, tokens[at], tokens[at + 1].text];
      const args = open.at(-1)?.args;
      if (text === 'for' || (text === '{' && !inLoopHeader)) {
        cursor.checkDepth(scopes.push(new Map()), tokens[at]);
      }
      if (text === 'for' || text === '{') inLoopHeader = text === 'for';
      else if (text === '}') scopes.pop();
      // A name hides others only after its own declaration.
      else if (text === ';') scopes.at(-1)?.set(declared, '');
      else if (text === '(') open.push({ callee: before, args: [''] });
      else if (text === ',') args?.push('');
      else if (text === ')' && args) {
        const { callee } = open.pop() as (typeof open)[number];
        const target = declarations.get(callee);
        const [texture, sampler] = args.filter(Boolean);
        if (target?.keyword === 'fn') calls.set(`${callee} ${args}`, [target, args]);
        else if (sampler && callee.startsWith('texture')) pairs.push([texture, sampler]);
      } else if (/^(let|var|const)$/.test(text)) {
        at += after === '<' ? 4 : 1;
        declared = tokens[at]?.text;
      } else if (before !== '.' && isName(text)) {
        const name = scopes.findLast((scope) => scope.has(text))?.get(text) ?? text;
        const variable = declarations.get(name);
        if (variable?.keyword !== 'var') continue;
        names.add(name).add(`${name}.${after === '.' ? tokens[at + 2].text : '*'}`);
        if (args && variable.space.length === 0) args[args.length - 1] = name;
      }
      if (text === ';') declared = '';
    }
  }
  return { names, pairs };
}
