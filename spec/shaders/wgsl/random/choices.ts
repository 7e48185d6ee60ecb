/** The decisions that make a random program, and the types and variables that it is made of. */

export interface Kind {
  /** Uses all of ES 3.00, and not only what ES 1.00 can express too. */
  modern: boolean;
  /** Operands may change what their neighbours read, where Chromium is no reference. */
  tangled: boolean;
}

/** Reads decisions from a list of numbers. Zero, and running out, always choose the simplest. */
export class Choices {
  private next = 0;
  private names = 0;

  readonly modern: boolean;
  readonly tangled: boolean;

  constructor(
    private readonly numbers: readonly number[],
    { modern, tangled }: Kind,
  ) {
    this.modern = modern;
    this.tangled = tangled;
  }

  below(limit: number) {
    return (this.numbers[this.next++] ?? 0) % limit;
  }

  oneIn(odds: number) {
    return this.below(odds) === odds - 1;
  }

  of<T>(items: readonly T[]) {
    return items[this.below(items.length)];
  }

  /** Runs one of the makers that are on offer. */
  make<T>(...makers: ((() => T) | false | undefined)[]) {
    return this.of(makers.filter((maker) => typeof maker === 'function'))();
  }

  /** Names that mean something in WGSL or to the emitters, but not in GLSL. */
  name() {
    const words = [
      'let',
      'var',
      'fn',
      'loop',
      'f32',
      'ptr',
      'select',
      't_1',
      'passed',
      'array',
      'vec2f',
      'self',
    ];
    return words[this.names++] ?? `n${this.names}`;
  }
}

export type Scalar = 'float' | 'int' | 'uint' | 'bool';

export interface Numeric {
  name: string;
  scalar: Scalar;
  rows: number;
  columns: number;
}
export interface Struct {
  name: string;
  fields: { name: string; type: Type }[];
}
export interface List {
  name: string;
  element: Type;
  length: number;
}
export type Type = Numeric | Struct | List;

export function numeric(scalar: Scalar, rows = 1, columns = 1): Numeric {
  const vector = rows === 1 ? scalar : `${scalar === 'float' ? '' : scalar[0]}vec${rows}`;
  const matrix = rows === columns ? `mat${rows}` : `mat${columns}x${rows}`;
  return { name: columns === 1 ? vector : matrix, scalar, rows, columns };
}

export const INT = numeric('int');
export const BOOL = numeric('bool');
export const FLOAT = numeric('float');

export function declarator(type: Type, name: string) {
  return 'element' in type
    ? `${type.element.name} ${name}[${type.length}]`
    : `${type.name} ${name}`;
}

export const holdsList = (type: Type): boolean =>
  'element' in type || ('fields' in type && type.fields.some((field) => holdsList(field.type)));

export interface Variable {
  name: string;
  type: Type;
  writable: boolean;
  global?: boolean;
}

export interface Callable {
  name: string;
  returns?: Type;
  parameters: { type: Type; direction: 'in' | 'out' | 'inout' }[];
  /** Whether it may read and change the globals. */
  usesGlobals: boolean;
}

/** What an expression may use. A variable that is absent may not even be read. */
export interface Scope {
  variables: Variable[];
  /** Whether it may call functions that change the globals. */
  ownsGlobals: boolean;
  functions: Callable[];
  structs: Struct[];
}

export function scalars({ modern }: Choices): Scalar[] {
  return modern ? ['int', 'float', 'bool', 'uint'] : ['int', 'float', 'bool'];
}

export function anyNumeric(choose: Choices) {
  const size = () => 2 + choose.below(3);
  return choose.make(
    () => numeric(choose.of(scalars(choose))),
    () => numeric(choose.of(['int', 'float'])),
    () => numeric(choose.of(scalars(choose)), size()),
    () => numeric(choose.of(['int', 'float']), size()),
    () => {
      const rows = size();
      return numeric('float', rows, choose.modern ? size() : rows);
    },
  );
}

export function anyType(
  choose: Choices,
  { structs }: Pick<Scope, 'structs'>,
  lists = choose.modern,
): Type {
  const element = structs.length > 0 && choose.oneIn(5) ? choose.of(structs) : anyNumeric(choose);
  if (!lists || !choose.oneIn(6)) return element;
  const length = 2 + choose.below(2);
  return { name: `${element.name}[${length}]`, element, length };
}

/**
 * Scopes for operands whose order GLSL leaves open: whatever one of them may change, no other may
 * even read. The globals go together, since a call may touch any of them.
 */
export function unordered(choose: Choices, scope: Scope, count: number): Scope[] {
  if (choose.tangled) return Array<Scope>(count).fill(scope);
  const shared = count;
  const pattern = choose.below(1024);
  const ownerOf = (at: number) => (Math.floor(pattern / (1 + (at % 7) * 3)) + at) % (count + 1);
  const globalsOwner = scope.ownsGlobals ? ownerOf(0) : shared;
  return Array.from({ length: count }, (_, operand) => ({
    ...scope,
    ownsGlobals: globalsOwner === operand,
    variables: scope.variables.flatMap((variable, at) => {
      if (!variable.writable) return variable;
      const owner = variable.global ? globalsOwner : ownerOf(at + 1);
      if (owner === shared) return { ...variable, writable: false };
      return owner === operand ? variable : [];
    }),
  }));
}
