/** The one table of render state: each field with its GL enum, its values and its default. */
import * as z from 'zod/mini';
import { custom, whole } from '../../schema.js';
import { oneOf } from '../../wording.js';
import { isTypedArray } from '../data.js';
import { COMPARE_FUNCTIONS } from '../sampler.js';

/** The values that a field takes. */
export interface Kind<Stored, Given = Stored> {
  readonly schema: z.ZodMiniType<Stored, Given>;
  /** For a field whose values are words: the GL enum of each. */
  readonly enums?: Readonly<Record<string, number>>;
}

function words<const Word extends string>(
  enums: Readonly<Record<Word, number>>,
): Kind<Word, Word | number> {
  const names = Object.keys(enums) as Word[];
  const wordOf = (value: unknown): Word | undefined =>
    names.find((name) => name === value || enums[name] === value);
  const given = custom<Word | number>(
    `${oneOf(names)}, or the GL enum of one`,
    (value) => wordOf(value) !== undefined,
  );
  return {
    schema: z.pipe(
      given,
      z.transform((value) => wordOf(value) as Word),
    ),
    enums,
  };
}

function list<Stored extends readonly unknown[]>(
  length: number,
  items: string,
  test: (items: Stored) => boolean,
): Kind<Stored, ArrayLike<Stored[number]>> {
  const fits = (value: unknown): boolean =>
    (Array.isArray(value) || isTypedArray(value)) &&
    value.length === length &&
    test(Array.from(value) as unknown as Stored);
  const given = custom<ArrayLike<Stored[number]>>(`${length} ${items}`, fits);
  return {
    schema: z.pipe(
      given,
      z.transform((value) => Object.freeze(Array.from(value)) as Stored),
    ),
  };
}

/** x, y, width and height in pixels, from the bottom left. */
export type Rectangle = readonly [number, number, number, number];
export type Color = readonly [number, number, number, number];

const isInt = (value: unknown): boolean => typeof value === 'number' && (value | 0) === value;

/** For a list of four. */
export function isRectangle(items: ArrayLike<number>): boolean {
  const areWhole = isInt(items[0]) && isInt(items[1]) && isInt(items[2]) && isInt(items[3]);
  return areWhole && items[2] >= 0 && items[3] >= 0;
}

export function sameRectangle(a: Rectangle | null, b: Rectangle | null): boolean {
  if (a === b || !a || !b) return a === b;
  return a[0] === b[0] && a[1] === b[1] && a[2] === b[2] && a[3] === b[3];
}

export function intersection(a: Rectangle, b: Rectangle): Rectangle {
  const left = Math.max(a[0], b[0]);
  const bottom = Math.max(a[1], b[1]);
  const right = Math.min(a[0] + a[2], b[0] + b[2]);
  const top = Math.min(a[1] + a[3], b[1] + b[3]);
  return [left, bottom, Math.max(0, right - left), Math.max(0, top - bottom)];
}

const isUnit = (value: number): boolean => typeof value === 'number' && value >= 0 && value <= 1;

const flag: Kind<boolean> = { schema: z.boolean() };
const number: Kind<number> = { schema: z.number() };
const count: Kind<number> = { schema: whole(0) };
const mask: Kind<number> = { schema: whole(-1, 0xffffffff) };
const alignment: Kind<1 | 2 | 4 | 8> = { schema: z.literal([1, 2, 4, 8]) };
export const unit: Kind<number> = {
  schema: custom('a number from 0 to 1', (value) => isUnit(value as number)),
};
export const stencilValue: Kind<number> = { schema: whole(0, 255) };
export const color = list<Color>(4, 'finite numbers', (items) => items.every(Number.isFinite));
const channels = list<readonly [boolean, boolean, boolean, boolean]>(4, 'booleans', (items) =>
  items.every((item) => typeof item === 'boolean'),
);
const range = list<readonly [number, number]>(
  2,
  'numbers from 0 to 1, near before far',
  ([near, far]) => isUnit(near) && isUnit(far) && near <= far,
);
const box = list<Rectangle>(
  4,
  'whole numbers (x, y, width, height) with no negative size',
  isRectangle,
);
const boxOrWhole: Kind<Rectangle | null, ArrayLike<number> | null> = {
  schema: z.nullable(box.schema),
};

const compare = words(
  Object.fromEntries(COMPARE_FUNCTIONS.map((name, index) => [name, 0x0200 + index])) as Record<
    (typeof COMPARE_FUNCTIONS)[number],
    number
  >,
);
const equation = words({
  add: 0x8006,
  subtract: 0x800a,
  'reverse-subtract': 0x800b,
  min: 0x8007,
  max: 0x8008,
});
const factor = words({
  zero: 0,
  one: 1,
  src: 0x0300,
  'one-minus-src': 0x0301,
  'src-alpha': 0x0302,
  'one-minus-src-alpha': 0x0303,
  'dst-alpha': 0x0304,
  'one-minus-dst-alpha': 0x0305,
  dst: 0x0306,
  'one-minus-dst': 0x0307,
  'src-alpha-saturated': 0x0308,
  constant: 0x8001,
  'one-minus-constant': 0x8002,
  'constant-alpha': 0x8003,
  'one-minus-constant-alpha': 0x8004,
});
const operation = words({
  keep: 0x1e00,
  zero: 0,
  replace: 0x1e01,
  'increment-clamp': 0x1e02,
  'decrement-clamp': 0x1e03,
  invert: 0x150a,
  'increment-wrap': 0x8507,
  'decrement-wrap': 0x8508,
});
const face = words({ front: 0x0404, back: 0x0405, 'front-and-back': 0x0408 });
const winding = words({ cw: 0x0900, ccw: 0x0901 });
const hint = words({ 'dont-care': 0x1100, fastest: 0x1101, nicest: 0x1102 });
const conversion = words({ 'browser-default': 0x9244, none: 0 });

export interface Field<Stored = unknown, Given = unknown> extends Kind<Stored, Given> {
  /** The GL enum that names it. */
  readonly gl: number;
  /** The default of the WebGL specification. */
  readonly initial: Stored;
  /** The switch that it turns on when it is set by name. */
  readonly turnsOn?: string;
  /** Whether it also takes a list, with a value for each colour attachment. */
  readonly isPerAttachment?: true;
}

function field<Stored, Given>(
  gl: number,
  kind: Kind<Stored, Given>,
  initial: NoInfer<Stored>,
  turnsOn?: string,
): Field<Stored, Given> {
  return { ...kind, gl, initial: Object.freeze(initial), turnsOn };
}

function perAttachment<Stored, Given>(single: Field<Stored, Given>): Field<Stored, Given> {
  return { ...single, isPerAttachment: true };
}

export const FIELDS = {
  /** Whether fragments are blended with what is there. */
  blend: perAttachment(field(0x0be2, flag, false)),
  /** The colour of the `'constant'` blend factors. */
  blendColor: field(0x8005, color, [0, 0, 0, 0]),
  /** How red, green and blue are combined. */
  blendEquationRgb: perAttachment(field(0x8009, equation, 'add', 'blend')),
  /** How alpha is combined. */
  blendEquationAlpha: perAttachment(field(0x883d, equation, 'add', 'blend')),
  /** The factor of the fragment's colour. */
  blendSrcRgb: perAttachment(field(0x80c9, factor, 'one', 'blend')),
  /** The factor of the colour that is there. */
  blendDstRgb: perAttachment(field(0x80c8, factor, 'zero', 'blend')),
  /** The factor of the fragment's alpha. */
  blendSrcAlpha: perAttachment(field(0x80cb, factor, 'one', 'blend')),
  /** The factor of the alpha that is there. */
  blendDstAlpha: perAttachment(field(0x80ca, factor, 'zero', 'blend')),
  /** Which of red, green, blue and alpha are written. */
  colorMask: perAttachment(field(0x0c23, channels, [true, true, true, true])),
  /** Whether depth is tested, and so whether it is written. */
  depthTest: field(0x0b71, flag, false),
  /** The depth test. Setting it turns `depthTest` on. */
  depthFunc: field(0x0b74, compare, 'less', 'depthTest'),
  /** Whether depth is written. */
  depthMask: field(0x0b72, flag, true),
  /** The depths that the near and far planes map to. */
  depthRange: field(0x0b70, range, [0, 1]),
  /** Whether triangles are culled. */
  cull: field(0x0b44, flag, false),
  cullFace: field(0x0b45, face, 'back', 'cull'),
  /** The winding of front faces. */
  frontFace: field(0x0b46, winding, 'ccw'),
  /** Whether `polygonOffset` applies. */
  polygonOffsetFill: field(0x8037, flag, false),
  /** The depth offset for each unit of a triangle's slope. */
  polygonOffsetFactor: field(0x8038, number, 0, 'polygonOffsetFill'),
  /** The depth offset, in the smallest steps of the depth buffer. */
  polygonOffsetUnits: field(0x2a00, number, 0, 'polygonOffsetFill'),
  /** Whether the stencil is tested, and so whether it is written. */
  stencilTest: field(0x0b90, flag, false),
  /** For front faces: the stencil test. */
  stencilCompare: field(0x0b92, compare, 'always', 'stencilTest'),
  /** For front faces: the value that the stencil is compared with. */
  stencilRef: field(0x0b97, stencilValue, 0, 'stencilTest'),
  /** For front faces: the stencil bits that are compared. */
  stencilValueMask: field(0x0b93, mask, 0xffffffff, 'stencilTest'),
  /** For front faces: the stencil bits that are written. */
  stencilWriteMask: field(0x0b98, mask, 0xffffffff, 'stencilTest'),
  /** For front faces: what happens to the stencil when its test fails. */
  stencilFail: field(0x0b94, operation, 'keep', 'stencilTest'),
  /** For front faces: what happens to the stencil when only the depth test fails. */
  stencilDepthFail: field(0x0b95, operation, 'keep', 'stencilTest'),
  /** For front faces: what happens to the stencil when both tests pass. */
  stencilPass: field(0x0b96, operation, 'keep', 'stencilTest'),
  /** For back faces: the stencil test. */
  stencilBackCompare: field(0x8800, compare, 'always', 'stencilTest'),
  /** For back faces: the value that the stencil is compared with. */
  stencilBackRef: field(0x8ca3, stencilValue, 0, 'stencilTest'),
  /** For back faces: the stencil bits that are compared. */
  stencilBackValueMask: field(0x8ca4, mask, 0xffffffff, 'stencilTest'),
  /** For back faces: the stencil bits that are written. */
  stencilBackWriteMask: field(0x8ca5, mask, 0xffffffff, 'stencilTest'),
  /** For back faces: what happens to the stencil when its test fails. */
  stencilBackFail: field(0x8801, operation, 'keep', 'stencilTest'),
  /** For back faces: what happens to the stencil when only the depth test fails. */
  stencilBackDepthFail: field(0x8802, operation, 'keep', 'stencilTest'),
  /** For back faces: what happens to the stencil when both tests pass. */
  stencilBackPass: field(0x8803, operation, 'keep', 'stencilTest'),
  /** Whether `scissor` applies. */
  scissorTest: field(0x0c11, flag, false),
  /** `[x, y, width, height]` from the bottom left; nothing outside is drawn. `null` is the whole target. */
  scissor: field(0x0c10, boxOrWhole, null, 'scissorTest'),
  /** `[x, y, width, height]` from the bottom left, which clip space maps to. `null` is the whole target. */
  viewport: field(0x0ba2, boxOrWhole, null),
  /** In pixels, clamped to what the device can draw, which is often just 1. */
  lineWidth: field(0x0b21, number, 1),
  /** A hint: whether colours may be dithered. */
  dither: field(0x0bd0, flag, true),
  /** A hint: the accuracy of `dFdx` and `dFdy`. */
  derivativeHint: field(0x8b8b, hint, 'dont-care'),
  /** A hint: the quality of generated mip levels. */
  mipmapHint: field(0x8192, hint, 'dont-care'),
  /** With multisampling, whether alpha decides how many samples a fragment covers. */
  sampleAlphaToCoverage: field(0x809e, flag, false),
  /** Whether `sampleCoverage` applies. */
  sampleCoverageTest: field(0x80a0, flag, false),
  /** With multisampling, the share of its samples that a fragment keeps. */
  sampleCoverageValue: field(0x80aa, unit, 1, 'sampleCoverageTest'),
  /** Whether a fragment keeps the other samples instead. */
  sampleCoverageInvert: field(0x80ab, flag, false, 'sampleCoverageTest'),
  /** Whether primitives are dropped before they make any fragment. */
  rasterizerDiscard: field(0x8c89, flag, false),
  /** For the passes in this scope that do not name their own. */
  clearColor: field(0x0c22, color, [0, 0, 0, 0]),
  /** For the passes in this scope that do not name their own. */
  clearDepth: field(0x0b73, unit, 1),
  /** For the passes in this scope that do not name their own. */
  clearStencil: field(0x0b91, stencilValue, 0),
  /** For a raw context's `readPixels`: each row starts at a multiple of this many bytes. */
  packAlignment: field(0x0d05, alignment, 4),
  /** For a raw context's `readPixels`: the pixels in a row of the output; 0 means the width. */
  packRowLength: field(0x0d02, count, 0),
  /** For a raw context's `readPixels`: the pixels to skip in each row of the output. */
  packSkipPixels: field(0x0d04, count, 0),
  /** For a raw context's `readPixels`: the rows of the output to skip. */
  packSkipRows: field(0x0d03, count, 0),
  /** For `writeTexture`: each row of the data starts at a multiple of this many bytes. */
  unpackAlignment: field(0x0cf5, alignment, 4),
  /** For `writeTexture`: whether rows are given top first. */
  unpackFlipY: field(0x9240, flag, false),
  /** For `writeTexture`: whether colours are multiplied by alpha. */
  unpackPremultiplyAlpha: field(0x9241, flag, false),
  /** On a raw context: whether the browser converts the colours of images. */
  unpackColorspaceConversion: field(0x9243, conversion, 'browser-default'),
  /** For `writeTexture`: the pixels in a row of the data; 0 means the width. */
  unpackRowLength: field(0x0cf2, count, 0),
  /** For `writeTexture`: the rows in a layer of the data; 0 means the height. */
  unpackImageHeight: field(0x806e, count, 0),
  /** For `writeTexture`: the pixels to skip in each row of the data. */
  unpackSkipPixels: field(0x0cf4, count, 0),
  /** For `writeTexture`: the rows of the data to skip. */
  unpackSkipRows: field(0x0cf3, count, 0),
  /** For `writeTexture`: the layers of the data to skip. */
  unpackSkipImages: field(0x806d, count, 0),
};

export type FieldName = keyof typeof FIELDS;

export type AttachmentField = 'colorMask' | Exclude<FieldName & `blend${string}`, 'blendColor'>;

/** One value for every field. */
export type SingleState = { readonly [Name in FieldName]: (typeof FIELDS)[Name]['initial'] };

/** The same, but blending and the colour mask may have a value for each colour attachment. */
export type State = Omit<SingleState, AttachmentField> & {
  readonly [Name in AttachmentField]: SingleState[Name] | readonly SingleState[Name][];
};

export const FIELD_NAMES = Object.keys(FIELDS) as FieldName[];

export const FIELD_BY_ENUM: ReadonlyMap<string, FieldName> = new Map(
  FIELD_NAMES.map((name) => [String(FIELDS[name].gl), name]),
);

export const INITIAL_STATE = Object.freeze(
  Object.fromEntries(FIELD_NAMES.map((name) => [name, FIELDS[name].initial])),
) as SingleState;
