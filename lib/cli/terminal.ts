/** All that the program prints passes through here, so that no text from a file can steer a terminal. */
import { printable } from '../printable.js';

export interface Stream {
  write(chunk: string | Uint8Array): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** What the program runs in. */
export interface Host {
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Readonly<Record<string, string | undefined>>;
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
export type Style = keyof typeof STYLES;

/** A piece of a line. */
export type Span = string | { readonly style: Style; readonly text: string };

const ERASE_LINE = '\r\x1b[K';
const PROGRESS_DELAY_MS = 300;
const PROGRESS_INTERVAL_MS = 100;

export function styled(style: Style, text: string): Span {
  return { style, text };
}

export class Terminal {
  readonly host: Host;
  /** Known before the arguments are parsed, because a fault in them is reported as JSON too. */
  readonly isJson: boolean;
  color: 'auto' | 'always' | 'never';
  #nextProgress = performance.now() + PROGRESS_DELAY_MS;
  #showsProgress = false;

  constructor(host: Host, args: readonly string[]) {
    this.host = host;
    this.isJson = args.find((one) => one === '--json' || one === '--') === '--json';
    this.color = host.env.NO_COLOR ? 'never' : 'auto';
  }

  /** A line of the answer. */
  line(...spans: Span[]): void {
    this.#print(this.host.stdout, spans);
  }

  /** A line on standard error. */
  note(kind: 'error' | 'notice', text: string): void {
    this.#print(this.host.stderr, [styled(kind === 'error' ? 'red' : 'yellow', kind), `: ${text}`]);
  }

  json(value: unknown): void {
    this.raw(`${printable(JSON.stringify(value, null, 2))}\n`);
  }

  /** The contents of a file, on standard output. */
  raw(contents: string | Uint8Array): void {
    const { stdout } = this.host;
    this.endProgress();
    stdout.write(stdout.isTTY && typeof contents === 'string' ? printable(contents) : contents);
  }

  /** Tells how far long work has come, if a person is watching. */
  progress(what: string, done: number, total: number): void {
    const { stderr } = this.host;
    if (!this.#isInteractive(stderr) || performance.now() < this.#nextProgress) return;
    this.#nextProgress = performance.now() + PROGRESS_INTERVAL_MS;
    this.#showsProgress = true;
    const text = `${what} ${done} of ${total} (${Math.floor((100 * done) / total)}%)`;
    stderr.write(ERASE_LINE + text.slice(0, (stderr.columns || 80) - 1));
  }

  endProgress(): void {
    if (this.#showsProgress) this.host.stderr.write(ERASE_LINE);
    this.#showsProgress = false;
  }

  #isInteractive(stream: Stream): boolean {
    return stream.isTTY === true && this.host.env.TERM !== 'dumb';
  }

  #print(stream: Stream, spans: readonly Span[]): void {
    const hasColor = this.color === 'auto' ? this.#isInteractive(stream) : this.color === 'always';
    const texts = spans.map((span) => {
      if (typeof span === 'string') return printable(span);
      const text = printable(span.text);
      return hasColor ? `\x1b[${STYLES[span.style]}m${text}\x1b[0m` : text;
    });
    this.endProgress();
    // Further lines are indented, so that a label with a line feed cannot pass for a line of ours.
    stream.write(`${texts.join('').replaceAll('\n', '\n  ')}\n`);
  }
}
