/**
 * The typed tree of one GLSL stage. Both dialects give the same tree, in ES 3.00's terms:
 *
 * - Names are resolved: a use points at its `Variable` or `FunctionNode`, which is its identity.
 *   Names are as the user wrote them and may repeat or be reserved elsewhere, so emitters rename.
 * - `attribute` and `varying` are `input` and `output`; `texture2D`, `textureCubeLodEXT` and their
 *   kin are `texture`, `textureLod` and so on; `gl_FragDepthEXT` is `gl_FragDepth`; `gl_FragColor`
 *   and `gl_FragData` are outputs at location 0 with those names.
 * - `.length()` and constants such as `gl_MaxDrawBuffers` are literals.
 * - A member of a uniform block is a `uniform` variable of its own, also behind an instance name.
 * - A declaration as a loop's condition is rewritten, so that a condition is an expression.
 * - `pow` with a constant whole exponent is rewritten, so that its base is never negative.
 */
import type { Precision, ShaderType, StructType } from './types.js';

export type Stage = 'vertex' | 'fragment';

/** The text that a node came from: the user's own, or a module's. */
export interface Source {
  readonly stage: Stage | 'wgsl';
  readonly module?: string;
  readonly text: string;
}

export interface Position {
  readonly source: Source;
  /** In UTF-16 units from the start of the text. */
  readonly offset: number;
}

/** A constant's components in packing order. A bool is 0 or 1; floats are rounded to 32 bits. */
export type Constant = readonly number[];

export type Storage =
  | 'local'
  | 'parameter'
  | 'global'
  | 'uniform'
  | 'input'
  | 'output'
  /** `gl_Position`, `gl_FragCoord`, `gl_DepthRange` and the like, known by their names. */
  | 'builtin';

export interface Variable {
  /** For a uniform, the name of its entry in `Program.uniforms`. */
  readonly name: string;
  readonly type: ShaderType;
  readonly storage: Storage;
  /** As declared, or else the default in force there. Absent for bools and structs. */
  readonly precision?: Precision;
  /** The value of a `const` variable. */
  readonly constant?: Constant;
  /** For a parameter. */
  readonly direction?: 'in' | 'out' | 'inout';
  /** For a vertex input or a fragment output. */
  readonly location?: number;
  readonly flat?: boolean;
  readonly centroid?: boolean;
  readonly invariant?: boolean;
  /** For `gl_FragColor` under `#extension GL_EXT_draw_buffers`: it goes to every attachment. */
  readonly broadcast?: boolean;
  readonly at: Position;
}

// prettier-ignore
export type BinaryOperator =
  | '+' | '-' | '*' | '/' | '%' | '<<' | '>>' | '&' | '|' | '^'
  | '<' | '>' | '<=' | '>=' | '==' | '!=' | '&&' | '||' | '^^';

interface Typed {
  readonly type: ShaderType;
  /** Set on every constant expression, and so on every literal. */
  readonly constant?: Constant;
  readonly at: Position;
}

type Node<Kind extends string, Fields = unknown> = { readonly kind: Kind } & Readonly<Fields>;

export type Expression = Typed &
  (
    | Node<'literal'>
    | Node<'variable', { variable: Variable }>
    | Node<'unary', { operator: '+' | '-' | '!' | '~'; operand: Expression }>
    | Node<'step', { operator: '++' | '--'; prefix: boolean; target: Expression }>
    | Node<'binary', { operator: BinaryOperator; left: Expression; right: Expression }>
    /** `operator` is `+` for `+=`, and absent for plain `=`. */
    | Node<'assign', { operator?: BinaryOperator; target: Expression; value: Expression }>
    | Node<'ternary', { condition: Expression; whenTrue: Expression; whenFalse: Expression }>
    | Node<'comma', { left: Expression; right: Expression }>
    | Node<'call', { callee: FunctionNode; args: readonly Expression[] }>
    | Node<'builtin', { name: string; args: readonly Expression[] }>
    | Node<'construct', { args: readonly Expression[] }>
    | Node<'field', { object: Expression; name: string }>
    /** `components` are 0 to 3, for x to w. */
    | Node<'swizzle', { object: Expression; components: readonly number[] }>
    | Node<'index', { object: Expression; index: Expression }>
  );

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface SwitchCase {
  /** The labels that stand together before the body. */
  readonly labels: readonly (number | 'default')[];
  /** Falls through to the next case unless it jumps. All cases share one scope. */
  readonly body: readonly Statement[];
}

export type Statement = { readonly at: Position } & (
  | Node<'declare', { variable: Variable; value?: Expression }>
  | Node<'expression', { expression: Expression }>
  | Node<'block', { body: readonly Statement[] }>
  | Node<
      'if',
      { condition: Expression; whenTrue: readonly Statement[]; whenFalse: readonly Statement[] }
    >
  /** A `for` loop; a `while` loop is one with only a condition. */
  | Node<
      'loop',
      {
        init: readonly Statement[];
        condition?: Expression;
        step?: Expression;
        body: readonly Statement[];
      }
    >
  | Node<'do', { body: readonly Statement[]; condition: Expression }>
  | Node<'switch', { selector: Expression; cases: readonly SwitchCase[] }>
  | Node<'return', { value?: Expression }>
  | Node<'break'>
  | Node<'continue'>
  | Node<'discard'>
);

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

export interface FunctionNode {
  readonly name: string;
  readonly returns: ShaderType;
  readonly precision?: Precision;
  readonly parameters: readonly Variable[];
  readonly body: readonly Statement[];
  readonly at: Position;
}

export interface Global {
  readonly variable: Variable;
  /** Need not be constant: it may read uniforms and earlier globals, and call functions. */
  readonly value?: Expression;
}

export interface StageTree {
  readonly stage: Stage;
  /** Every struct, those declared in functions too, each after the structs that it holds. */
  readonly structs: readonly StructType[];
  /** Every variable outside functions, in source order, and each built-in variable in use. */
  readonly globals: readonly Global[];
  /** What `main` and the globals' values can reach, callees first. `main` is the last. */
  readonly functions: readonly FunctionNode[];
  /** The globals that those functions and values read or write. */
  readonly used: ReadonlySet<Variable>;
}
