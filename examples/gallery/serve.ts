// Serves the gallery to this machine alone, on the port given or else on a free one.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { EXAMPLES } from '../catalog.js';

const HOST = '127.0.0.1';
const HERE = fileURLToPath(new URL('.', import.meta.url));
const TYPES = new Map([
  ['', 'text/html'],
  ['.html', 'text/html'],
  ['.css', 'text/css'],
  ['.js', 'text/javascript'],
]);

/** All that is served, by path. No request ever names a file on disk. */
async function site(): Promise<Map<string, Uint8Array>> {
  const { outputFiles } = await build({
    absWorkingDir: HERE,
    entryPoints: ['main.ts', 'viewer.ts', 'style.css'],
    outdir: 'bundle',
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.wasm': 'binary' },
    // An installed package gives browsers this entry point by itself.
    alias: { 'drawlist/gltf': '../../lib/gltf/browser.ts' },
    // Draco's decoder asks for these only when it finds itself in Node.
    external: ['fs', 'path', 'node:*'],
  });
  const files = new Map<string, Uint8Array>();
  for (const { path, contents } of outputFiles) files.set(`/bundle/${basename(path)}`, contents);
  files.set('/', await readFile(`${HERE}index.html`));
  files.set('/viewer.html', await readFile(`${HERE}viewer.html`));
  for (const { name } of EXAMPLES) {
    files.set(`/scenes/${name}.ts`, await readFile(`${HERE}../scenes/${name}.ts`));
  }
  return files;
}

let files = new Map<string, Uint8Array>();

const server = createServer(async (request, response) => {
  const [path] = (request.url ?? '/').split('?');
  const send = (status: number, type: string, body: string | Uint8Array): void => {
    response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(body);
  };
  try {
    // Each load of the page bundles afresh, and so shows any edit.
    if (path === '/' || path === '/viewer.html') files = await site();
    const file = files.get(path);
    if (file) send(200, TYPES.get(extname(path)) ?? 'text/plain', file);
    else send(404, 'text/plain', 'Not found');
  } catch (error) {
    send(500, 'text/plain', (error as Error).message);
  }
});

const [wanted = '0'] = process.argv.slice(2);
try {
  await once(server.listen(Number(wanted), HOST), 'listening');
  const { port } = server.address() as AddressInfo;
  console.log(`The gallery is at http://${HOST}:${port}/ (Ctrl+C ends it)`);
} catch (error) {
  console.error(
    `Cannot serve on port ${wanted}; give another, or none: ${(error as Error).message}`,
  );
  process.exitCode = 2;
}
