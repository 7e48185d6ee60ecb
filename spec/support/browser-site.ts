/** Bundles the modules of a test page, and serves them on 127.0.0.1. */
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const POLICY = "default-src 'self' blob: data:; script-src 'self'; style-src 'unsafe-inline'";
const PAGE = '<!doctype html><link rel="icon" href="data:,"><body style="margin:0"></body>';
const TYPES: Record<string, string> = {
  '': 'text/html',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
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

export type Source = string | URL;
export type Files = Map<string, string | Uint8Array>;

export interface SiteOptions {
  /** More files to serve, by path: `{ '/wood.png': bytes }`. */
  files?: Record<string, string | Uint8Array>;
  /** More modules to bundle and serve, by path: `{ '/worker.js': new URL(...) }`. */
  bundles?: Record<string, Source>;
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

/** An empty page, and /bridge.js, which gives it `callEntry` to call the exports of `entry`. */
export async function siteOf(entry: Source, options: SiteOptions): Promise<Files> {
  const files = new Map(Object.entries({ '/': PAGE, '/bridge.js': BRIDGE, ...options.files }));
  for (const [path, source] of Object.entries({ '/entry.js': entry, ...options.bundles })) {
    files.set(path, await bundle(source));
  }
  return files;
}

/** `routes` answer the paths that are not files. */
export async function serve(files: Files, routes: Record<string, RequestListener> = {}) {
  const server = createServer((request, response) => {
    const [path] = (request.url ?? '/').split('?');
    if (Object.hasOwn(routes, path)) return routes[path](request, response);
    response.writeHead(files.has(path) ? 200 : 404, {
      'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
      'Content-Security-Policy': POLICY,
    });
    response.end(files.get(path));
  });
  // Closing an idle connection could cut off a request that a slow browser has just begun.
  server.keepAliveTimeout = 0;
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}
