/**
 * Runs a TypeScript module in a real Chromium, on a page that forbids `eval`.
 *
 *     const browser = await openBrowser<typeof import('./entry.js')>(new URL('entry.ts', import.meta.url));
 *     const sum = await browser.call('add', 1, 2);
 *     await browser.close();
 *
 * Arguments and results may hold typed arrays, NaN and undefined, but no functions.
 */
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium, type Browser, type Page } from 'playwright-core';
import { findProgram } from '../../lib/node/environment.js';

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
const POLICY = "default-src 'self' blob: data:; script-src 'self'; style-src 'unsafe-inline'";
const PAGE = '<!doctype html><link rel="icon" href="data:,"><body style="margin:0"></body>';
const TYPES: Record<string, string> = {
  '': 'text/html',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
};

// Text, because tsx puts helpers of its own into functions, and the page does not have those.
const BRIDGE = `
import * as entry from '/entry.js';
globalThis.callEntry = async (name, args) => {
  try {
    return { value: await entry[name](...args) };
  } catch (error) {
    const { name, message = String(error), stack, code, place, reason, feature, location } = error ?? {};
    return { error: { name, message, stack, code, place, reason, feature, location } };
  }
};`;

type Source = string | URL;
type Outcome = { value?: unknown; error?: { message: string } };
type Bridge = { callEntry(name: string, args: unknown[]): Promise<Outcome> };
type Arguments<F> = F extends (...args: infer A) => unknown ? A : never;
type Result<F> = F extends (...args: never[]) => infer R ? Awaited<R> : never;

export interface BrowserOptions {
  /** More files to serve, by path: `{ '/wood.png': bytes }`. */
  files?: Record<string, string | Uint8Array>;
  /** More modules to bundle and serve, by path: `{ '/worker.js': new URL(...) }`. */
  bundles?: Record<string, Source>;
  /** The page's `devicePixelRatio`. */
  deviceScaleFactor?: number;
}

export interface BrowserSession<Entry> {
  page: Page;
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

/** Starts Chromium with software WebGL and WebGPU. It can reach only 127.0.0.1. */
export function launchChromium(): Promise<Browser> {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const executablePath = names.map(findProgram).find(Boolean);
  if (!executablePath) {
    throw new Error('There is no chromium on PATH. On Debian run: sudo apt-get install chromium');
  }
  return chromium.launch({ executablePath, args: FLAGS });
}

/** One ES module for browsers, from a TypeScript file and all that it imports. */
export async function bundle(source: Source): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [source instanceof URL ? fileURLToPath(source) : source],
    tsconfig: fileURLToPath(new URL('../../tsconfig.json', import.meta.url)),
    bundle: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    logLevel: 'silent',
  });
  return outputFiles[0].text;
}

async function serve(files: Map<string, string | Uint8Array>) {
  const server = createServer((request, response) => {
    const [path] = (request.url ?? '/').split('?');
    response.writeHead(files.has(path) ? 200 : 404, {
      'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
      'Content-Security-Policy': POLICY,
    });
    response.end(files.get(path));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}

/** Opens a page that has loaded `entry`, a path or a file URL. */
export async function openBrowser<Entry = Record<string, (...args: unknown[]) => unknown>>(
  entry: Source,
  options: BrowserOptions = {},
): Promise<BrowserSession<Entry>> {
  const files = new Map(Object.entries({ '/': PAGE, '/bridge.js': BRIDGE, ...options.files }));
  for (const [path, source] of Object.entries({ '/entry.js': entry, ...options.bundles })) {
    files.set(path, await bundle(source));
  }
  const browser = await launchChromium();
  const { origin, stop } = await serve(files);
  const close = () => browser.close().finally(stop);
  try {
    const page = await browser.newPage({ deviceScaleFactor: options.deviceScaleFactor });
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
