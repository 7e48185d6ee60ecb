/** Statements. Every variable has a name of its own, so scopes matter only for where it is visible. */
import type { Expression, Statement, StatementOf, SwitchCase, Variable } from '../tree.js';
import type { NumericType } from '../types.js';
import { someExpression } from '../walk.js';
import { perform, value } from './expressions.js';
import { scalarLiteral } from './literals.js';
import type { Module } from './module.js';
import type { Arm, Writer } from './writer.js';

type Body = readonly Statement[];

const isJump = ({ kind }: Statement): boolean =>
  kind === 'return' || kind === 'break' || kind === 'continue';

/** Whether control never reaches the end of a list, as far as its last statement shows. */
export function endsInJump(body: Body): boolean {
  const last = body.at(-1);
  return last !== undefined && (last.kind === 'block' ? endsInJump(last.body) : isJump(last));
}

function discardedFlag(module: Module): string {
  return module.once('discarded', 'discarded', (name) => [`var<private> ${name}: bool;`]);
}

function declare(out: Writer, variable: Variable, first?: Expression): void {
  if (variable.constant) return;
  const { module } = out;
  const name = module.variable(variable);
  out.line(
    first ? `var ${name} = ${value(out, first)};` : `var ${name}: ${module.type(variable.type)};`,
  );
}

function conditional(out: Writer, node: StatementOf<'if'>): void {
  const arms: Arm[] = [];
  let rest: Body = [node];
  while (rest.length === 1 && rest[0].kind === 'if') {
    const { condition, whenTrue, whenFalse }: StatementOf<'if'> = rest[0];
    arms.push({ condition: () => value(out, condition), body: () => statements(out, whenTrue) });
    rest = whenFalse;
  }
  out.branch(arms, rest.length > 0 ? () => statements(out, rest) : undefined);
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
  body: () => void,
  next: () => string | void,
  counter?: Variable,
): void {
  const { effects } = out;
  const { discards } = effects;
  const writes = counter && effects.writesTo(counter);
  out.block('loop', () => {
    body();
    const isCounted = counter !== undefined && effects.writesTo(counter) === writes;
    out.block('continuing', () => {
      const goesOn = next();
      const exits = goesOn ? [`!${goesOn}`] : [];
      if (effects.stageDiscards && (!isCounted || effects.discards > discards)) {
        exits.push(discardedFlag(out.module));
      }
      if (exits.length > 0) out.line(`break if ${exits.join(' || ')};`);
    });
  });
}

function loop(out: Writer, node: StatementOf<'loop'>): void {
  const { init, condition, step, body } = node;
  statements(out, init);
  const round = (): void => {
    // WGSL refuses a loop without any exit, so even an endless one has a test.
    out.line(`if !${condition ? value(out, condition) : 'true'} { break; }`);
    statements(out, body);
  };
  const counter = out.effects.stageDiscards ? counterOf(node) : undefined;
  repeat(out, round, () => step && perform(out, step), counter);
}

/** All cases share one scope, so their variables are declared before the switch. */
function caseBody(out: Writer, { body }: SwitchCase): void {
  for (const node of body) {
    if (node.kind !== 'declare') statement(out, node);
    else if (node.value && !node.variable.constant) {
      out.line(`${out.module.variable(node.variable)} = ${value(out, node.value)};`);
    }
    if (isJump(node)) return;
  }
}

/** WGSL has no fall-through. Cases that run into each other share a clause, and skip to their start. */
function selection(out: Writer, { selector, cases }: StatementOf<'switch'>): void {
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
  const fallThrough = (run: readonly SwitchCase[]): void => {
    const start = out.temporary('0');
    out.block(`switch ${chosen}`, () => {
      run.forEach((entry, at) => out.line(`case ${labelsOf([entry])} { ${start} = ${at}; }`));
      if (!hasDefault(run)) out.line('default {}');
    });
    run.forEach((entry, at) => out.block(`if ${start} <= ${at}`, () => caseBody(out, entry)));
  };
  out.block(`switch ${chosen}`, () => {
    for (const run of runs) {
      out.block(`case ${labelsOf(run)}`, () =>
        run.length > 1 ? fallThrough(run) : caseBody(out, run[0]),
      );
    }
    if (!hasDefault(cases)) out.line('default {}');
  });
}

function statement(out: Writer, node: Statement): void {
  switch (node.kind) {
    case 'declare':
      return declare(out, node.variable, node.value);
    case 'expression':
      return perform(out, node.expression);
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
    case 'discard':
      out.effects.discards++;
      return out.append(['discard;', `${discardedFlag(out.module)} = true;`]);
    case 'return':
      if (node.value?.type.kind === 'void') perform(out, node.value);
      else if (node.value) return out.line(`return ${value(out, node.value)};`);
      return out.line('return;');
    default:
      return out.line(`${node.kind};`);
  }
}

/** Leaves out what follows a jump. */
export function statements(out: Writer, body: Body): void {
  for (const node of body) {
    statement(out, node);
    if (isJump(node)) return;
  }
}
