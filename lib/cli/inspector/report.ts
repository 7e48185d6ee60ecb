/** What the page is given. It is plain data, and all text in it is shown as text. */

export type Change = 'added' | 'removed' | 'changed';

/** Names with their values. */
export type Table = readonly (readonly [name: string, value: string])[];

export interface Picture {
  /** A `data:` URL, of a smaller copy if the target is large. Without it, `caption` says why. */
  readonly url?: string;
  readonly width?: number;
  readonly height?: number;
  readonly caption: string;
}

/** One trace's frame, pass, draw or other command. */
export interface Item {
  readonly title: string;
  readonly summary: string;
  /** By heading, an index into `tables`. */
  readonly sections: Readonly<Record<string, number>>;
  /** An index into `tables`, of source texts. */
  readonly shader?: number;
  /** An index into `pictures`. */
  readonly picture?: number;
  /** The later draw that the picture was taken after, when none was taken after this one. */
  readonly pictureAfter?: string;
}

/** A line of the tree. Its children follow it, one deeper. */
export interface Row {
  readonly depth: number;
  /** One for each trace; `null` where that trace lacks it. */
  readonly items: readonly (Item | null)[];
  readonly change?: Change;
}

export interface ResourceUse {
  readonly name: string;
  readonly shape: string;
  readonly bytes: number;
  readonly size: string;
}

export interface Side {
  readonly name: string;
  readonly summary: string;
  readonly memory: string;
  /** Largest first. */
  readonly resources: readonly ResourceUse[];
}

export interface ListedDifference {
  readonly change: Change;
  readonly text: string;
  /** An index into `rows`. */
  readonly row?: number;
  /** The other rows that have the same change. */
  readonly otherRows: readonly number[];
}

/** A number as in a trace: NaN, the infinities and -0 are words. */
export type PixelValue = readonly (number | string)[];

/** A clear, or a command that gave the pixel another value. */
export interface PixelChange {
  /** `'clear'`, `'draw'`, or the kind of a command between passes. */
  readonly kind: string;
  /** Such as `frame 0 > pass "main" > draw 3 "bunny"`. */
  readonly place: string;
  /** In the trace's text. */
  readonly line: number;
  readonly value: PixelValue;
  /** For a blit, the pixel that it read. */
  readonly source?: { readonly target: string; readonly x: number; readonly y: number };
}

/** Why one pixel has its value. */
export interface PixelHistory {
  readonly x: number;
  readonly y: number;
  readonly target: string;
  readonly format: string;
  readonly backend: string;
  /** How many draws to the target were looked at. */
  readonly draws: number;
  /** The value before the first change, unless that is a clear. */
  readonly before?: PixelValue;
  readonly changes: readonly PixelChange[];
  readonly value: PixelValue;
}

export interface ListedHistory extends PixelHistory {
  /** For each change, an index into `rows`, or `null` if its row was left out. */
  readonly rows: readonly (number | null)[];
}

export interface Report {
  readonly sides: readonly Side[];
  readonly rows: readonly Row[];
  readonly tables: readonly Table[];
  readonly pictures: readonly Picture[];
  readonly differences: readonly ListedDifference[];
  readonly differenceCount: number;
  /** How many there are before they are grouped. */
  readonly ungroupedCount: number;
  /** One for each trace, if a pixel was asked about. */
  readonly histories: readonly ListedHistory[];
  /** The backend that drew the pictures. */
  readonly backend?: string;
  /** What was left out, and why. */
  readonly notes: readonly string[];
}
