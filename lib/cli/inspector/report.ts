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

export interface Report {
  readonly sides: readonly Side[];
  readonly rows: readonly Row[];
  readonly tables: readonly Table[];
  readonly pictures: readonly Picture[];
  readonly differences: readonly ListedDifference[];
  readonly differenceCount: number;
  /** The backend that drew the pictures. */
  readonly backend?: string;
  /** What was left out, and why. */
  readonly notes: readonly string[];
}
