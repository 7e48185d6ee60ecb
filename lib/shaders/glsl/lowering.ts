/**
 * What the passes share that rewrite a stage into the part of GLSL that WebGL accepts. They write
 * statements one after another. In their result, a declaration without a value sets nothing.
 */
import { StageEffects } from '../effects.js';
import { checkLimit, type Limit } from '../front/limits.js';
import { measure } from '../front/measure.js';
import * as nodes from '../front/nodes.js';
import type {
  Constant,
  Expression,
  Position,
  Stage,
  StageTree,
  Statement,
  Variable,
} from '../tree.js';
import { numeric, type ShaderType } from '../types.js';

/** A constant of any type as constructors and literals. */
export function fromConstant(type: ShaderType, constant: Constant, at: Position): Expression {
  if (type.kind !== 'array' && type.kind !== 'struct')
    return { kind: 'literal', type, constant, at };
  const parts: ShaderType[] =
    type.kind === 'array' ? Array(type.length).fill(type.element) : type.fields.map((f) => f.type);
  let end = 0;
  const args = parts.map((part) => {
    return fromConstant(part, constant.slice(end, (end += measure(part).words)), at);
  });
  return { kind: 'construct', type, at, args };
}

/** Whether an expression is a constant also in ES 1.00, which has no constant for infinity. */
export function isFixed(node: Expression | undefined): boolean {
  return node?.constant?.every(Number.isFinite) ?? false;
}

/** A variable as the target of its first value, where even a const is no constant yet. */
export function unfilled(variable: Variable): Expression {
  return { ...nodes.reference(variable), constant: undefined };
}

export class Lowering {
  /** The indices of loops in the form that GLSL ES 1.00 asks for (its appendix A). */
  readonly loopIndices = new Set<Variable>();
  readonly stage: Stage;
  readonly effects: StageEffects;
  /** The expressions found so far that have to become statements. */
  readonly refused = new Set<Expression>();
  /** The flag that each `discard` sets, in a stage that has one. */
  readonly discarded: Variable | undefined;
  private output: Statement[] = [];
  private readonly counts = { data: 0, copies: 0 };

  constructor(
    tree: StageTree,
    /** Whether the target is GLSL ES 1.00. */
    readonly old: boolean,
  ) {
    this.stage = tree.stage;
    this.effects = new StageEffects(tree);
    const at = this.effects.discardAt;
    this.discarded = at && { name: 'discard', type: numeric('bool'), storage: 'global', at };
  }

  emit(statement: Statement): void {
    this.output.push(statement);
  }

  /** The statements that `write` emits. */
  collect(write: () => void): Statement[] {
    const outer = this.output;
    const inner = (this.output = []);
    write();
    this.output = outer;
    return inner;
  }

  count(limit: Limit & ('data' | 'copies'), amount: number, at: Position): void {
    checkLimit(limit, (this.counts[limit] += amount), at);
  }

  /** Whether the target can neither copy nor compare a type as a whole. */
  isBulky(type: ShaderType): boolean {
    return this.old && type.kind !== 'numeric' && measure(type).hasArray;
  }

  run(expression: Expression): void {
    this.emit({ kind: 'expression', at: expression.at, expression });
  }

  when(condition: Expression, then: () => void, otherwise = (): void => {}): void {
    const [whenTrue, whenFalse] = [this.collect(then), this.collect(otherwise)];
    this.emit({ kind: 'if', at: condition.at, condition, whenTrue, whenFalse });
  }

  temporary(type: ShaderType, at: Position, value?: Expression): Expression {
    const variable: Variable = { name: 'tmp', type, storage: 'local', at };
    const isSeparate = this.isBulky(type);
    this.emit({ kind: 'declare', at, variable, value: isSeparate ? undefined : value });
    if (value && isSeparate) this.copy(nodes.reference(variable), value);
    return nodes.reference(variable);
  }

  /** Emits a loop whose index runs from 0 up to `count`. */
  repeat(count: number, at: Position, write: (index: Expression) => void): void {
    const variable: Variable = { name: 'i', type: numeric('int'), storage: 'local', at };
    const target = nodes.reference(variable);
    this.loopIndices.add(variable);
    this.emit({
      kind: 'loop',
      at,
      init: [{ kind: 'declare', at, variable, value: nodes.literal('int', 0, at) }],
      condition: nodes.binary('<', target, nodes.literal('int', count, at), at),
      step: { kind: 'step', type: target.type, at, operator: '++', prefix: false, target },
      body: this.collect(() => write(target)),
    });
  }

  /** Goes through values of one type side by side, down to the parts that hold no array. */
  eachPart(values: readonly Expression[], write: (parts: readonly Expression[]) => void): void {
    const [{ type, at }] = values;
    this.count('data', 1, at);
    if (type.kind === 'array') {
      this.repeat(type.length, at, (index) => {
        this.eachPart(
          values.map((value) => nodes.element(value, index, at)),
          write,
        );
      });
    } else if (type.kind === 'struct' && measure(type).hasArray) {
      for (const { name } of type.fields) {
        this.eachPart(
          values.map((value) => nodes.select(value, name, at)),
          write,
        );
      }
    } else {
      write(values);
    }
  }

  copy(target: Expression, value: Expression): void {
    const assign = ([to, from]: readonly Expression[]): void => {
      this.run(nodes.assignment(to, from, value.at));
    };
    if (this.isBulky(target.type)) this.eachPart([target, value], assign);
    else assign([target, value]);
  }

  zeroOf(type: ShaderType, at: Position): Expression {
    const { words } = measure(type);
    this.count('data', words >> 2, at);
    return fromConstant(type, Array(words).fill(0), at);
  }

  clear(target: Expression): void {
    this.eachPart([target], ([part]) => this.copy(part, this.zeroOf(part.type, part.at)));
  }
}
