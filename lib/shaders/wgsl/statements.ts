/**
 * Statements. Every variable has a name of its own, so blocks need not be kept. Each function here
 * gives the ways in which control leaves what it wrote, just as WGSL works them out: it warns of
 * code that cannot be reached, and refuses a function whose end can be.
 */
import type { Expression, Statement, StatementOf, SwitchCase, Variable } from '../tree.js';
import type { NumericType } from '../types.js';
import { someExpression } from '../walk.js';
import { perform, value } from './expressions.js';
import { scalarLiteral } from './literals.js';
import type { Module } from './module.js';
import { MAX_NESTED_ARMS, type Arm, type Writer } from './writer.js';

type Body = readonly Statement[];

/** A set of the flags below. A `return` adds none. */
type Flow = number;
export const GOES_ON = 1;
const BREAKS = 2;
const CONTINUES = 4;

/** Whether the last statement of a list is a jump. */
function endsInJump(body: Body): boolean {
  const last = body.at(-1);
  if (last?.kind === 'block') return endsInJump(last.body);
  return last?.kind === 'return' || last?.kind === 'break' || last?.kind === 'continue';
}

function discardedFlag(module: Module): string {
  return module.once('discarded', 'discarded', (name) => [`var<private> ${name}: bool;`]);
}

/** The zero is spelled out: without it, Dawn keeps the value from a loop's previous round. */
function declare(out: Writer, variable: Variable, first?: Expression): void {
  if (variable.constant) return;
  const text = first ? value(out, first) : `${out.module.type(variable.type)}()`;
  out.line(`var ${out.module.variable(variable)} = ${text};`);
}

function conditional(out: Writer, node: StatementOf<'if'>): Flow {
  let flow = 0;
  const write = (body: Body) => (): void => void (flow |= statements(out, body));
  const arms: Arm[] = [];
  let rest: Body = [node];
  while (rest.length === 1 && rest[0].kind === 'if') {
    const { condition, whenTrue, whenFalse }: StatementOf<'if'> = rest[0];
    arms.push({ condition: () => value(out, condition), body: write(whenTrue) });
    rest = whenFalse;
  }
  out.branch(arms, rest.length > 0 ? write(rest) : undefined);
  return rest.length === 0 || arms.length > MAX_NESTED_ARMS ? flow | GOES_ON : flow;
}

/** The counter of a loop that takes constant steps towards a bound that no fragment influences. */
function counterOf({ init, condition, step }: StatementOf<'loop'>): Variable | undefined {
  const [start] = init;
  if (start?.kind !== 'declare' || !start.value || condition?.kind !== 'binary') return undefined;
  const isSteady = step?.kind === 'step' || (step?.kind === 'assign' && step.value.constant);
  if (!isSteady || !['<', '<=', '>', '>='].includes(condition.operator)) return undefined;
  const varies = (node: Expression): boolean => {
    if (node.kind !== 'variable') return node.kind === 'call';
    return (
      !node.constant && node.variable.storage !== 'uniform' && node.variable !== start.variable
    );
  };
  const parts = [start.value, condition, step];
  return parts.some((part) => someExpression(part, varies)) ? undefined : start.variable;
}

/**
 * After `discard`, WGSL runs on, so that the neighbours' derivatives stay right. Any loop whose end
 * may depend on the fragment having stopped must then be left. `body` writes the loop's body, and
 * `next` what follows each round; it may give a condition for going on.
 */
function repeat(
  out: Writer,
  body: () => Flow,
  next: () => string | void,
  counter?: Variable,
): Flow {
  const { effects } = out;
  const { discards } = effects;
  const writes = counter && effects.writesTo(counter);
  out.line('loop {');
  const flow = body();
  const repeats = flow & (GOES_ON | CONTINUES);
  const isCounted = counter !== undefined && effects.writesTo(counter) === writes;
  if (repeats) {
    out.block('continuing', () => {
      const goesOn = next();
      const exits = goesOn ? [`!${goesOn}`] : [];
      if (effects.discardAt && (!isCounted || effects.discards > discards)) {
        exits.push(discardedFlag(out.module));
      }
      if (exits.length > 0) out.line(`break if ${exits.join(' || ')};`);
    });
  }
  out.line('}');
  return repeats || flow & BREAKS ? GOES_ON : 0;
}

function loop(out: Writer, node: StatementOf<'loop'>): Flow {
  const { init, condition, step, body } = node;
  statements(out, init);
  const round = (): Flow => {
    // WGSL refuses a loop without any exit, so even an endless one has a test.
    out.line(`if !${condition ? value(out, condition) : 'true'} { break; }`);
    return statements(out, body) | BREAKS;
  };
  const counter = out.effects.discardAt ? counterOf(node) : undefined;
  return repeat(out, round, () => step && perform(out, step), counter);
}

/** All cases share one scope, so their variables are declared before the switch. */
function inCase(out: Writer, node: Statement): Flow {
  if (node.kind !== 'declare') return statement(out, node);
  if (node.value && !node.variable.constant) {
    out.line(`${out.module.variable(node.variable)} = ${value(out, node.value)};`);
  }
  return GOES_ON;
}

/** WGSL has no fall-through. Cases that run into each other share a clause, and skip to their start. */
function selection(out: Writer, { selector, cases }: StatementOf<'switch'>): Flow {
  const { scalar } = selector.type as NumericType;
  const labelsOf = (run: readonly SwitchCase[]): string =>
    run
      .flatMap(({ labels }) => labels)
      .map((label) => (label === 'default' ? label : scalarLiteral(out.module, scalar, label)))
      .join(', ');
  const hasDefault = (run: readonly SwitchCase[]): boolean =>
    run.some(({ labels }) => labels.includes('default'));
  const chosen = out.hold(value(out, selector));
  const runs: SwitchCase[][] = [];
  cases.forEach((entry, at) => {
    for (const node of entry.body) if (node.kind === 'declare') declare(out, node.variable);
    if (at === 0 || endsInJump(cases[at - 1].body)) runs.push([]);
    runs[runs.length - 1].push(entry);
  });
  let flow = hasDefault(cases) ? 0 : GOES_ON;
  const write = ({ body }: SwitchCase): void => void (flow |= statements(out, body, inCase));
  const fallThrough = (run: readonly SwitchCase[]): void => {
    const start = out.temporary('0');
    out.block(`switch ${chosen}`, () => {
      run.forEach((entry, at) => out.line(`case ${labelsOf([entry])} { ${start} = ${at}; }`));
      if (!hasDefault(run)) out.line('default {}');
    });
    run.forEach((entry, at) => out.block(`if ${start} <= ${at}`, () => write(entry)));
    flow |= GOES_ON;
  };
  out.block(`switch ${chosen}`, () => {
    for (const run of runs) {
      out.block(`case ${labelsOf(run)}`, () => (run.length > 1 ? fallThrough(run) : write(run[0])));
    }
    if (!hasDefault(cases)) out.line('default {}');
  });
  return flow & BREAKS ? (flow & ~BREAKS) | GOES_ON : flow;
}

function leave(out: Writer, { value: result }: StatementOf<'return'>): Flow {
  const isVoid = !result || result.type.kind === 'void';
  if (result && isVoid) perform(out, result);
  out.line(isVoid ? 'return;' : `return ${value(out, result)};`);
  return 0;
}

function statement(out: Writer, node: Statement): Flow {
  switch (node.kind) {
    case 'declare':
      declare(out, node.variable, node.value);
      return GOES_ON;
    case 'expression':
      perform(out, node.expression);
      return GOES_ON;
    case 'discard':
      out.effects.discards++;
      out.append(['discard;', `${discardedFlag(out.module)} = true;`]);
      return GOES_ON;
    case 'block':
      return statements(out, node.body);
    case 'if':
      return conditional(out, node);
    case 'loop':
      return loop(out, node);
    case 'do':
      return repeat(
        out,
        () => statements(out, node.body),
        () => value(out, node.condition),
      );
    case 'switch':
      return selection(out, node);
    case 'return':
      return leave(out, node);
    default:
      out.line(`${node.kind};`);
      return node.kind === 'break' ? BREAKS : CONTINUES;
  }
}

/** Leaves out what cannot be reached. */
export function statements(out: Writer, body: Body, write = statement): Flow {
  let flow = GOES_ON;
  for (const node of body) {
    flow = (flow & ~GOES_ON) | write(out, node);
    if (!(flow & GOES_ON)) break;
  }
  return flow;
}
