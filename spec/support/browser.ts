/**
 * Runs a TypeScript module in a real Chromium, on a page that forbids `eval`.
 *
 *     const browser = await openBrowser<typeof import('./entry.js')>(new URL('entry.ts', import.meta.url));
 *     const sum = await browser.call('add', 1, 2);
 *     await browser.close();
 *
 * Arguments and results may hold typed arrays, NaN and undefined, but no functions.
 */
import { chromium, type Browser, type Page } from 'playwright-core';
import { findProgram } from '../../lib/node/environment.js';
import { bundle, serve, siteOf, type SiteOptions, type Source } from './browser-site.js';
import { HANG_MS } from './child.js';

export { bundle };

const FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-unsafe-swiftshader',
  '--use-angle=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

type Outcome = { value?: unknown; error?: { message: string } };
type Bridge = { callEntry(name: string, args: unknown[]): Promise<Outcome> };
type Arguments<F> = F extends (...args: infer A) => unknown ? A : never;
type Result<F> = F extends (...args: never[]) => infer R ? Awaited<R> : never;

/** uvu's `test`, or a wrapper of it. */
export type AddTest = (title: string, body: () => Promise<void>) => void;

export interface BrowserOptions extends SiteOptions {
  /** The page's `devicePixelRatio`. */
  deviceScaleFactor?: number;
}

/** A loaded page, in any browser. */
export interface PageSession<Entry> {
  /** Such as `http://127.0.0.1:41234`. */
  origin: string;
  /** What is served, by path. It may be added to at any time. */
  files: Map<string, string | Uint8Array>;
  /** Uncaught errors and `console.error` texts so far. */
  errors: string[];
  /** `console.warn` texts so far, which is where Chromium reports WebGL and WebGPU errors. */
  warnings: string[];
  /** Calls an export of the entry. An error comes back with its `code`, `place` and so on. */
  call<Name extends keyof Entry & string>(
    name: Name,
    ...args: Arguments<Entry[Name]>
  ): Promise<Result<Entry[Name]>>;
  close(): Promise<void>;
}

export interface BrowserSession<Entry> extends PageSession<Entry> {
  page: Page;
}

/** Playwright's options for a Chromium with software WebGL and WebGPU. It can reach only 127.0.0.1. */
export function launchOptions() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const executablePath = names.map(findProgram).find(Boolean);
  if (!executablePath) {
    throw new Error('There is no chromium on PATH. On Debian run: sudo apt-get install chromium');
  }
  return { executablePath, args: FLAGS, timeout: HANG_MS };
}

export function launchChromium(): Promise<Browser> {
  return chromium.launch(launchOptions());
}

/** Opens a page that has loaded `entry`, a path or a file URL. */
export async function openBrowser<Entry = Record<string, (...args: unknown[]) => unknown>>(
  entry: Source,
  options: BrowserOptions = {},
): Promise<BrowserSession<Entry>> {
  const files = await siteOf(entry, options);
  const browser = await launchChromium();
  const { origin, stop } = await serve(files);
  const close = () => browser.close().finally(stop);
  try {
    const page = await browser.newPage({ deviceScaleFactor: options.deviceScaleFactor });
    page.setDefaultTimeout(HANG_MS);
    const errors: string[] = [];
    const warnings: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error') errors.push(message.text());
      if (message.type() === 'warning') warnings.push(message.text());
    });
    await page.goto(origin);
    await page.evaluate(`import('/bridge.js').then(() => {})`);

    const call = async (name: string, ...args: unknown[]) => {
      const { value, error } = await page.evaluate(
        (request) => (globalThis as unknown as Bridge).callEntry(request.name, request.args),
        { name, args },
      );
      if (error) throw Object.assign(new Error(error.message), error);
      return value as never;
    };
    return { page, origin, files, errors, warnings, call, close };
  } catch (error) {
    await close();
    throw error;
  }
}
