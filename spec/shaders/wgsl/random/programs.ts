/** Random fragment shaders. Each 2x2 block starts from other values, and shows a hash of all it computed. */
import { es3 } from '../scene.js';
import { anyNumeric, anyType, BOOL, Choices, declarator, FLOAT, INT, numeric } from './choices.js';
import type { Callable, Kind, Numeric, Scope, Type, Variable } from './choices.js';
import { Expressions } from './expressions.js';

const DEPTH = 3;

interface Place {
  scope: Scope;
  /** How many more statements may nest. */
  room: number;
  owner: Callable;
  inLoop?: boolean;
  inSwitch?: boolean;
}

/** The scalars of a value. */
function scalarsOf(text: string, type: Type): [string, Numeric][] {
  if ('fields' in type)
    return type.fields.flatMap((field) => scalarsOf(`${text}.${field.name}`, field.type));
  const [count, part] =
    'element' in type
      ? [type.length, type.element]
      : type.columns > 1
        ? [type.columns, numeric('float', type.rows)]
        : [type.rows, numeric(type.scalar)];
  if ('scalar' in type && type.rows === 1) return [[text, type]];
  return Array.from({ length: count }, (_, at) => scalarsOf(`${text}[${at}]`, part)).flat();
}

class Program {
  private readonly values: Expressions;

  constructor(private readonly choose: Choices) {
    this.values = new Expressions(choose);
  }

  /** Feeds variables into the global `hash`, which no expression reads. */
  private observe(variables: Variable[]) {
    const scalars = variables
      .filter(({ writable }) => writable)
      .flatMap(({ name, type }) => scalarsOf(name, type));
    return scalars.map(([text]) => `see(${text});`).join(' ');
  }

  private declare(scope: Scope, global = false) {
    const { choose, values } = this;
    const type = anyType(choose, scope, true);
    const isConstant = choose.oneIn(6) && (choose.modern || !('element' in type));
    // ES 1.00 can only fill an array element by element.
    const inPieces = 'element' in type && !choose.modern;
    const first = (of: Type) => {
      if (!global && !isConstant) return values.any(of, scope, DEPTH);
      return values.literal(of);
    };
    if (global && inPieces) return '';
    const name = choose.name();
    const text = inPieces
      ? `${declarator(type, name)}; ${Array.from({ length: type.length }, (_, at) => `${name}[${at}] = ${first(type.element)};`).join(' ')}`
      : `${isConstant ? 'const ' : ''}${declarator(type, name)} = ${first(type)};`;
    scope.variables.push({ name, type, writable: !isConstant, global });
    return text;
  }

  private block(place: Place, count = 1 + this.choose.below(3)) {
    const scope = { ...place.scope, variables: [...place.scope.variables] };
    const lines = Array.from({ length: count }, () =>
      this.statement({ ...place, scope, room: place.room - 1 }),
    );
    const declared = scope.variables.slice(place.scope.variables.length);
    return [...lines, place.owner.usesGlobals ? this.observe(declared) : ''].join('\n');
  }

  private loop(place: Place) {
    const { choose, values } = this;
    const counter = choose.name();
    const rounds = 1 + choose.below(3);
    const scope = {
      ...place.scope,
      variables: [...place.scope.variables, { name: counter, type: INT, writable: false }],
    };
    const body = () => `{\n${this.block({ ...place, scope, inLoop: true })}\n}`;
    const test = () => values.any(BOOL, place.scope, DEPTH - 1);
    const effect = () => values.any(anyNumeric(choose), place.scope, DEPTH - 1);
    return choose.make(
      () => `for (int ${counter} = 0; ${counter} < ${rounds}; ${counter}++) ${body()}`,
      choose.modern &&
        (() =>
          `for (int ${counter} = 0; ${test()} && ${counter} < ${rounds}; ${effect()}, ++${counter}) ${body()}`),
      choose.modern &&
        (() => `{ int ${counter} = 0; while (${counter}++ < ${rounds} && ${test()}) ${body()} }`),
      choose.modern &&
        (() =>
          `{ int ${counter} = 0; do ${body()} while (${test()} && ++${counter} < ${rounds}); }`),
    );
  }

  private selection(place: Place) {
    const { choose, values } = this;
    const suffix = choose.of(['', 'u']);
    const selector = `${values.any(numeric(suffix ? 'uint' : 'int'), place.scope, DEPTH - 1)} & 3${suffix}`;
    const left = ['default', ...[0, 1, 2, 3].map((label) => `case ${label}${suffix}`)];
    const cases = Array.from({ length: 1 + choose.below(4) }, () => {
      const labels = left.splice(choose.below(left.length || 1), 1 + choose.below(2));
      if (labels.length === 0) return '';
      return `${labels.join(': ')}: {\n${this.block({ ...place, inSwitch: true }, 1)}\n}${choose.oneIn(2) ? '' : ' break;'}`;
    });
    return `switch (${selector}) {\n${cases.join('\n')}\n}`;
  }

  private leave({ scope, owner }: Place) {
    return `return${owner.returns ? ` ${this.values.any(owner.returns, scope, DEPTH - 1)}` : ''};`;
  }

  private statement(place: Place): string {
    const { choose, values } = this;
    const { scope, room, owner, inLoop, inSwitch } = place;
    const type = anyType(choose, scope);
    const test = () => values.any(BOOL, scope, DEPTH - 1);
    const assign =
      values.targetsFor(type, scope).length > 0 &&
      (() => `${values.assignment(type, scope, DEPTH)};`);
    const callable = values.callable(undefined, scope);
    const jumps = [...(inLoop ? ['continue;'] : []), ...(inLoop || inSwitch ? ['break;'] : [])];
    const nests = room > 0;
    return choose.make(
      () => this.declare(scope),
      assign,
      assign,
      assign,
      () => `${values.any(anyNumeric(choose), scope, DEPTH)};`,
      owner.usesGlobals &&
        (() => `see(${values.any(choose.of([INT, FLOAT, BOOL]), scope, DEPTH + 1)});`),
      callable.length > 0 && (() => `${values.call(choose.of(callable), scope, DEPTH)};`),
      nests &&
        (() =>
          `if (${test()}) {\n${this.block(place)}\n}${choose.oneIn(2) ? ` else if (${test()}) {\n${this.block(place)}\n} else {\n${this.block(place)}\n}` : ''}`),
      nests && (() => this.loop(place)),
      nests && choose.modern && (() => this.selection(place)),
      jumps.length > 0 && (() => `if (${test()}) ${choose.of(jumps)}`),
      owner.name !== 'main' && (() => `if (${test()}) ${this.leave(place)}`),
      owner.usesGlobals &&
        choose.oneIn(4) &&
        (() => `if (seed.x == ${choose.below(4)} && ${test()}) discard;`),
    );
  }

  /** At most one parameter is `out` or `inout`, since the order of copying back is open. */
  private callable(outer: Scope) {
    const { choose, values } = this;
    const count = choose.below(4);
    const output = choose.below(4);
    const parameters = Array.from({ length: count }, (_, at) => ({
      type: anyType(choose, outer),
      direction: at === output ? choose.of(['inout', 'out'] as const) : ('in' as const),
    }));
    const signature = (of: Pick<Callable, 'parameters'>) =>
      of.parameters.map(({ type }) => type.name).join();
    const canOverload = outer.functions.every(
      (other) => signature(other) !== signature({ parameters }),
    );
    const owner: Callable = {
      name: canOverload && choose.oneIn(2) ? 'overloaded' : choose.name(),
      returns: choose.oneIn(5)
        ? undefined
        : choose.make<Type>(
            () => INT,
            () => FLOAT,
            () => BOOL,
            () => anyType(choose, outer),
          ),
      parameters,
      usesGlobals: choose.oneIn(2),
    };
    const named = parameters.map((parameter) => ({
      ...parameter,
      name: choose.name(),
      writable: true,
    }));
    const visible = outer.variables.filter(({ writable }) => owner.usesGlobals || !writable);
    const scope = { ...outer, ownsGlobals: owner.usesGlobals, variables: [...visible, ...named] };
    const place = { scope, owner, room: 2 };
    const list = named.map(({ direction, type, name }) => `${direction} ${declarator(type, name)}`);
    const fills = named
      .filter(({ direction }) => direction === 'out')
      .map(({ name, type }) => `${name} = ${values.literal(type)};`);
    const body = [...fills, this.block(place), this.leave(place)];
    outer.functions.push(owner);
    return `${owner.returns?.name ?? 'void'} ${owner.name}(${list.join(', ')}) {\n${body.join('\n')}\n}`;
  }

  private struct(scope: Scope) {
    const { choose } = this;
    const fields = Array.from({ length: 1 + choose.below(3) }, () => ({
      name: choose.name(),
      type: anyType(choose, scope),
    }));
    const name = choose.name();
    scope.structs.push({ name, fields });
    return `struct ${name} { ${fields.map((field) => `${declarator(field.type, field.name)};`).join(' ')} };`;
  }

  private support() {
    const { modern } = this.choose;
    const fold = ({ name, scalar, rows, columns }: Numeric) => {
      const floats = numeric('float', rows).name;
      const one = (text: string) => `mod(${floats}(${text}) + 8.0, 16.0) - 8.0`;
      if (scalar === 'uint') return 'x & 7u';
      if (scalar === 'int' && modern) return '(x & 15) - 8';
      return `${name}(${columns === 1 ? one('x') : Array.from({ length: columns }, (_, at) => one(`x[${at}]`)).join(', ')})`;
    };
    return [
      'float hash = 1.0;',
      'void see(float x) { hash = mod(hash * 33.0 + x, 65536.0); }',
      'void see(bool x) { see(float(x)); }',
      modern
        ? 'void see(uint x) { see(float((x ^ x >> 16) & 65535u)); }\nvoid see(int x) { see(uint(x)); }'
        : 'void see(int x) { see(float(x)); }',
      ...[...this.values.folded.values()].map(
        (type) => `${type.name} fold(${type.name} x) { return ${fold(type)}; }`,
      ),
    ];
  }

  text() {
    const { choose } = this;
    const inputs = [
      { name: 'seed', type: numeric('int', 4), writable: false },
      { name: 'turn', type: numeric('float', 3, 3), writable: false },
      { name: 'flags', type: numeric('bool', 2), writable: false },
    ];
    const scope: Scope = { variables: inputs, ownsGlobals: true, functions: [], structs: [] };
    const times = (limit: number, make: () => string) =>
      Array.from({ length: choose.below(limit + 1) }, make);
    const structs = times(2, () => this.struct(scope));
    const globals = times(4, () => this.declare(scope, true));
    const functions = times(4, () => this.callable(scope));
    const start = [numeric('float', 4), numeric('int', 4), numeric('bool', 3)].map((type) => ({
      name: choose.name(),
      type,
      writable: true,
    }));
    scope.variables = [...scope.variables, ...start];
    const body = this.block(
      { scope, room: 3, owner: { name: 'main', parameters: [], usesGlobals: true } },
      4 + choose.below(4),
    );
    return es3(
      [
        'uniform mat3 turn; uniform bvec2 flags; out vec4 result; ivec4 seed;',
        ...this.support(),
        ...structs,
        ...globals,
        ...functions,
        'void main() {',
        // SwiftShader runs 2x2 pixels together, and may lose a value when they leave a do loop in
        // different rounds. So that Chromium can be the reference, the four start alike.
        'seed = ivec4(gl_FragCoord.xyxy / 2.0); seed = seed * ivec4(1, 1, -1, 3) + seed.yxyx * ivec4(0, 0, 2, -2);',
        ...start.map(
          ({ name, type }, at) =>
            `${type.name} ${name} = ${type.name}(seed.${['zwxy', 'wzyx', 'xyz'][at]});`,
        ),
        body,
        this.observe(scope.variables),
        'result = vec4(floor(hash / 256.0), mod(hash, 256.0), 0, 255) / 255.0;',
        '}',
      ].join('\n'),
    );
  }
}

export function randomProgram(numbers: readonly number[], kind: Kind) {
  return new Program(new Choices(numbers, kind)).text();
}
