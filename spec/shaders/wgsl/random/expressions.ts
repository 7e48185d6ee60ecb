/**
 * Random expressions whose values the GLSL specification fixes exactly.
 *
 * Floats are whole numbers: operands of products pass through `fold`, which gives -8 to 7, so values
 * only grow by small sums and stay far below 2^24. ES 1.00's ints are kept small in the same way;
 * ES 3.00's wrap. Divisors are positive, shifts are below 32 and indices are in range.
 */
import {
  anyNumeric,
  anyType,
  BOOL,
  FLOAT,
  holdsList,
  INT,
  numeric,
  scalars,
  unordered,
} from './choices.js';
import type { Callable, Choices, Numeric, Scope, Type, Variable } from './choices.js';

const AXES = 'xyzw';
const isNumeric = (type: Type): type is Numeric => 'scalar' in type;

/** Whether a part of a value of type `whole` has the type `wanted`. */
function holds(whole: Type, wanted: Type): boolean {
  if (whole.name === wanted.name) return true;
  if ('fields' in whole) return whole.fields.some((field) => holds(field.type, wanted));
  if ('element' in whole) return holds(whole.element, wanted);
  return (
    isNumeric(wanted) &&
    wanted.scalar === whole.scalar &&
    wanted.columns === 1 &&
    wanted.rows <= whole.rows
  );
}

export class Expressions {
  /** The types that `fold` is called with. */
  readonly folded = new Map<string, Numeric>();

  constructor(private readonly choose: Choices) {}

  literal(type: Type): string {
    if ('fields' in type)
      return `${type.name}(${type.fields.map((field) => this.literal(field.type)).join(', ')})`;
    if ('element' in type)
      return `${type.name}(${Array.from({ length: type.length }, () => this.literal(type.element)).join(', ')})`;
    const start = this.choose.below(1024);
    const one = (at: number) => {
      const number = ((start + at * (1 + (start >> 4)) + 5) % 13) - 5;
      const isBig = this.choose.modern && (start + at) % 17 === 16;
      if (type.scalar === 'bool') return String(number % 2 !== 0);
      if (type.scalar === 'uint') return isBig ? '0xfedcba98u' : `${Math.abs(number)}u`;
      const digits = type.scalar === 'float' ? `${number}.0` : isBig ? '2147483647' : `${number}`;
      return number < 0 ? `(${digits})` : digits;
    };
    const count = type.rows * type.columns;
    return count === 1
      ? one(0)
      : `${type.name}(${Array.from({ length: count }, (_, at) => one(at)).join(', ')})`;
  }

  small(type: Numeric, scope: Scope, depth: number) {
    this.folded.set(type.name, type);
    return `fold(${this.any(type, scope, depth)})`;
  }

  private index(length: number, scope: Scope, depth: number) {
    const { choose } = this;
    if (!choose.modern || depth <= 0 || !choose.oneIn(2)) return String(choose.below(length));
    return `(${this.any(INT, scope, depth - 1)} & 63) % ${length}`;
  }

  /** Leads from a value to a part of it. No component is named twice, so it can be assigned to. */
  private part(text: string, whole: Type, wanted: Type, scope: Scope, depth: number): string {
    const { choose } = this;
    if (
      whole.name === wanted.name &&
      !(isNumeric(whole) && whole.rows > 1 && whole.columns === 1 && choose.oneIn(3))
    )
      return text;
    if ('fields' in whole) {
      const field = choose.of(whole.fields.filter(({ type }) => holds(type, wanted)));
      return this.part(`${text}.${field.name}`, field.type, wanted, scope, depth);
    }
    if ('element' in whole || whole.columns > 1) {
      const [here, further] = unordered(choose, scope, 2);
      const [length, element] =
        'element' in whole
          ? [whole.length, whole.element]
          : [whole.columns, numeric('float', whole.rows)];
      return this.part(
        `${text}[${this.index(length, here, depth)}]`,
        element,
        wanted,
        further,
        depth,
      );
    }
    const { rows } = wanted as Numeric;
    if (rows === 1 && choose.oneIn(3)) return `${text}[${this.index(whole.rows, scope, depth)}]`;
    const left = AXES.slice(0, whole.rows).split('');
    const size = choose.oneIn(4) ? whole.rows : rows;
    const swizzle = Array.from({ length: size }, () =>
      left.splice(choose.below(left.length), 1),
    ).join('');
    return this.part(`${text}.${swizzle}`, numeric(whole.scalar, size), wanted, scope, depth);
  }

  targetsFor(type: Type, scope: Scope) {
    return scope.variables.filter((variable) => variable.writable && holds(variable.type, type));
  }

  /** What is left to the other operands, while `variable` is about to change. */
  private around(variable: Variable, scope: Scope): Scope {
    if (this.choose.tangled) return scope;
    const isFrozen = (other: Variable) =>
      other.name === variable.name || (variable.global && other.global);
    const variables = scope.variables.map((other) =>
      isFrozen(other) ? { ...other, writable: false } : other,
    );
    return { ...scope, variables, ownsGlobals: scope.ownsGlobals && !variable.global };
  }

  private partOf(variable: Variable, type: Type, scope: Scope, depth: number) {
    return this.part(variable.name, variable.type, type, this.around(variable, scope), depth);
  }

  assignment(type: Type, scope: Scope, depth: number) {
    const { choose } = this;
    const variable = choose.of(this.targetsFor(type, scope));
    const [left, right] = unordered(choose, this.around(variable, scope), 2);
    const target = this.partOf(variable, type, left, depth);
    const plain = () => `${target} = ${this.any(type, right, depth - 1)}`;
    if (!isNumeric(type) || type.scalar === 'bool') return plain();
    const operand = choose.oneIn(3) ? numeric(type.scalar) : type;
    const wraps = choose.modern && type.scalar !== 'float';
    return choose.make(
      plain,
      () => choose.of([`${target}++`, `${target}--`, `++${target}`, `--${target}`]),
      () => `${target} ${choose.of(['+=', '-='])} ${this.small(operand, right, depth - 1)}`,
      wraps &&
        (() =>
          `${target} ${choose.of(['*=', '^=', '|=', '&='])} ${this.any(operand, right, depth - 1)}`),
      wraps &&
        (() => `${target} ${choose.of(['<<=', '>>='])} ${this.any(INT, right, depth - 1)} & 31`),
      !wraps && (() => `${target} ${choose.of(['*=', '/='])} ${numeric(type.scalar).name}(-1)`),
    );
  }

  callable(type: Type | undefined, scope: Scope) {
    return scope.functions.filter(({ returns, usesGlobals, parameters }) => {
      const outputs = parameters.filter(({ direction }) => direction !== 'in');
      const fits =
        (type === undefined || returns?.name === type.name) && (scope.ownsGlobals || !usesGlobals);
      return fits && outputs.every((output) => this.targetsFor(output.type, scope).length > 0);
    });
  }

  /**
   * GLSL evaluates arguments from left to right, but Chromium reads a plain variable only after the
   * later arguments, so it is no reference for that. Tangled programs cover it.
   */
  call({ name, parameters }: Callable, scope: Scope, depth: number) {
    const { choose } = this;
    const output = parameters.find(({ direction }) => direction !== 'in');
    const variable = output && choose.of(this.targetsFor(output.type, scope));
    const rest = variable ? this.around(variable, scope) : scope;
    const scopes = unordered(choose, rest, parameters.length);
    const args = parameters.map(({ type, direction }, at) =>
      direction === 'in'
        ? this.any(type, scopes[at], depth - 1)
        : this.partOf(variable!, type, scopes[at], depth),
    );
    return `${name}(${args.join(', ')})`;
  }

  private construct(type: Type, scope: Scope, depth: number) {
    const { choose } = this;
    const parts: Type[] = [];
    if ('fields' in type) parts.push(...type.fields.map((field) => field.type));
    else if ('element' in type) parts.push(...Array<Type>(type.length).fill(type.element));
    else if (choose.oneIn(4))
      parts.push(
        type.columns > 1 && choose.oneIn(2)
          ? numeric('float', 3, 3)
          : numeric(choose.of(scalars(choose))),
      );
    else {
      for (let left = type.rows * type.columns; left > 0;) {
        const part = left > 6 ? numeric('float', 4) : anyNumeric(choose);
        parts.push(type.columns > 1 ? numeric(part.scalar, part.rows) : part);
        left -= part.rows * (type.columns > 1 ? 1 : part.columns);
      }
    }
    const scopes = unordered(choose, scope, parts.length);
    const args = parts.map((part, at) => {
      const converts =
        isNumeric(type) && isNumeric(part) && part.scalar !== type.scalar && part.scalar !== 'bool';
      if (!converts) return this.any(part, scopes[at], depth - 1);
      const small = this.small(part, scopes[at], depth - 1);
      return type.scalar === 'uint' && part.scalar === 'float' ? `(${small} + 8.0)` : small;
    });
    return `${type.name}(${args.join(', ')})`;
  }

  private logic(type: Numeric, scope: Scope, depth: number) {
    const { choose } = this;
    const [left, right] = unordered(choose, scope, 2);
    const pair = (of: Type, between: string) =>
      `${this.any(of, left, depth)}${between}${this.any(of, right, depth)}`;
    const ordered = numeric(
      choose.of(scalars(choose).filter((scalar) => scalar !== 'bool')),
      type.rows,
    );
    if (type.rows > 1) {
      return choose.make(
        () =>
          `${choose.of(['lessThan', 'greaterThanEqual', 'equal', 'notEqual'])}(${pair(ordered, ', ')})`,
        () => `not(${this.any(type, scope, depth)})`,
      );
    }
    const compared = anyType(choose, scope);
    return choose.make(
      () => `(${pair(ordered, choose.of([' < ', ' > ', ' <= ', ' >= ']))})`,
      () =>
        `(${this.any(BOOL, scope, depth)} ${choose.of(['&&', '||'])} ${this.any(BOOL, scope, depth)})`,
      () => `(${pair(compared, choose.of([' == ', ' != ']))})`,
      () => `(${pair(BOOL, ' ^^ ')})`,
      () => `(!${this.any(BOOL, scope, depth)})`,
      () => `${choose.of(['any', 'all'])}(${this.any(numeric('bool', 3), scope, depth)})`,
    );
  }

  private arithmetic(type: Numeric, scope: Scope, depth: number) {
    const { choose } = this;
    const { scalar, rows, columns } = type;
    const [left, right] = unordered(choose, scope, 2);
    const single = numeric(scalar);
    const [a, b] = choose.of([
      [type, type],
      [type, single],
      [single, type],
    ]);
    const whole = (of: Numeric, within: Scope) => this.any(of, within, depth);
    const small = (of: Numeric, within: Scope) => this.small(of, within, depth);
    const number = (value: number) => `${scalar}(${value})`;
    const isFloat = scalar === 'float';
    const wraps = choose.modern && !isFloat;
    const hasFunctions = columns === 1 && (isFloat || wraps);
    const inner = choose.modern ? 2 + choose.below(3) : rows;
    return choose.make(
      () => `(${whole(a, left)} ${choose.of(['+', '-'])} ${small(b, right)})`,
      () =>
        columns > 1 && a === b
          ? `matrixCompMult(${small(a, left)}, ${small(b, right)})`
          : `(${small(a, left)} * ${small(b, right)})`,
      () => `(-${whole(type, scope)})`,
      wraps &&
        (() =>
          `(${whole(a, left)} ${choose.of(['*', '&', '|', '^', '+', '-'])} ${whole(b, right)})`),
      wraps &&
        (() =>
          `((${whole(a, left)} & ${number(255)}) ${choose.of(['/', '%'])} ((${whole(b, right)} & ${number(7)}) + ${number(1)}))`),
      wraps &&
        (() =>
          `(~${whole(type, left)} ${choose.of(['<<', '>>'])} (${whole(numeric('uint', b.rows), right)} & 31u))`),
      hasFunctions &&
        (() => `${choose.of(['min', 'max'])}(${whole(type, left)}, ${whole(b, right)})`),
      hasFunctions && (() => `clamp(${whole(type, scope)}, ${number(1)}, ${number(5)})`),
      hasFunctions &&
        scalar !== 'uint' &&
        (() => `${choose.of(['abs', 'sign'])}(${small(type, scope)})`),
      hasFunctions && isFloat && (() => `step(${whole(a, left)}, ${whole(type, right)})`),
      hasFunctions &&
        isFloat &&
        choose.modern &&
        (() =>
          `mix(${whole(type, left)}, ${this.literal(type)}, ${whole(numeric('bool', rows), right)})`),
      type.name === FLOAT.name &&
        (() => `dot(${small(numeric('float', 3), left)}, ${small(numeric('float', 3), right)})`),
      isFloat &&
        rows > 1 &&
        (() =>
          `(${small(numeric('float', rows, inner), left)} * ${small(numeric('float', inner, columns), right)})`),
      isFloat &&
        rows > 1 &&
        columns === 1 &&
        (() =>
          `(${small(numeric('float', inner), left)} * ${small(numeric('float', inner, rows), right)})`),
      columns > 1 &&
        choose.modern &&
        (() => `transpose(${whole(numeric('float', columns, rows), scope)})`),
      columns > 1 &&
        choose.modern &&
        (() =>
          `outerProduct(${small(numeric('float', rows), left)}, ${small(numeric('float', columns), right)})`),
    );
  }

  /** A part of a value that is no variable. */
  private partOfValue(type: Numeric, scope: Scope, depth: number) {
    const { choose } = this;
    const wholes = [numeric(type.scalar, 4), ...scope.structs].filter((whole) =>
      holds(whole, type),
    );
    const [left, right] = unordered(choose, scope, 2);
    const whole = choose.of(wholes.length > 0 ? wholes : [type]);
    return this.part(`(${this.any(whole, left, depth - 1)})`, whole, type, right, depth - 1);
  }

  any(type: Type, scope: Scope, depth: number): string {
    const { choose } = this;
    const readable = scope.variables.filter((variable) => holds(variable.type, type));
    const leaf = () =>
      readable.length > 0 && !choose.oneIn(5)
        ? this.partOf(choose.of(readable), type, scope, depth)
        : this.literal(type);
    if (depth <= 0) return leaf();
    const callable = this.callable(type, scope);
    const operate =
      isNumeric(type) &&
      (() =>
        type.scalar === 'bool'
          ? this.logic(type, scope, depth - 1)
          : this.arithmetic(type, scope, depth - 1));
    const assign =
      this.targetsFor(type, scope).length > 0 && (() => `(${this.assignment(type, scope, depth)})`);
    const call = callable.length > 0 && (() => this.call(choose.of(callable), scope, depth));
    const next = (of: Type) => this.any(of, scope, depth - 1);
    return choose.make(
      leaf,
      leaf,
      operate,
      operate,
      operate,
      assign,
      assign,
      call,
      call,
      () => this.construct(type, scope, depth),
      isNumeric(type) && (() => this.partOfValue(type, scope, depth)),
      // WebGL has no ?: on structs and arrays, and no comma on arrays.
      isNumeric(type) && (() => `(${next(BOOL)} ? ${next(type)} : ${next(type)})`),
      !holdsList(type) && (() => `(${next(anyNumeric(choose))}, ${next(type)})`),
    );
  }
}
