/** Draws an engine's scenes on Chromium's own context and through drawlist, and compares the pictures. */
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createCanvas } from 'drawlist/context';
import { createBackend, writePng } from 'drawlist/node';
import { bundle, serve } from '../../support/browser-site.js';
import { launchChromium } from '../../support/browser.js';
import { ROOT } from '../../support/child.js';
import type { Way } from './page.js';
import { colorCount, shareAlike, SIDE, type Scenes } from './scene.js';

export const ENGINES = ['three', 'regl', 'pixi', 'deck', 'maplibre'];
const WITHOUT_DOM = ['three', 'regl'];
const FEWEST_COLORS = 50;

export interface Outcome {
  scene: string;
  way: Way | 'dawn';
  /** Of the pixels that are like Chromium's own. */
  share: number;
  error?: string;
}

async function scriptOf(engine: string) {
  const contents = `export { drawScene } from './page.ts'; export { scenes } from './${engine}.ts';`;
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return outputFiles[0].text;
}

async function drawOnDawn(engine: string, scene: string) {
  const { scenes } = (await import(`./${engine}.js`)) as { scenes: Scenes };
  const backend = await createBackend({ type: 'webgpu', width: SIDE, height: SIDE });
  try {
    const canvas = createCanvas(backend, { strict: true });
    await scenes[scene](canvas);
    (canvas.getContext('webgl2') ?? canvas.getContext('webgl'))!.flush();
    return (await backend.readPixels()).data;
  } finally {
    backend.destroy();
  }
}

/** The pictures go to out/engines/. */
export async function* compare(
  engines: string[],
  chosen: RegExp,
  ways: Outcome['way'][],
): AsyncGenerator<Outcome> {
  const files = new Map([
    ['/', '<!doctype html><link rel="icon" href="data:,"><body style="margin:0">'],
  ]);
  const { origin, stop } = await serve(files);
  const browser = await launchChromium();
  try {
    // regl and PixiJS generate code.
    const page = await browser.newPage({ bypassCSP: true });
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.stack ?? error.message));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    const inPage = async (scene: string, way: Way) => {
      await page.goto(origin);
      complaints.length = 0;
      const drawing = `import('/entry.js').then((entry) => entry.drawScene(entry.scenes[${JSON.stringify(scene)}], '${way}'))`;
      const data = await page.evaluate<Uint8Array>(drawing);
      if (complaints.length > 0) throw new Error(complaints[0]);
      return data;
    };

    for (const engine of engines) {
      files.set('/entry.js', await scriptOf(engine));
      if (engine === 'maplibre')
        files.set(
          '/maplibre-worker.js',
          await bundle(`${ROOT}node_modules/maplibre-gl/dist/maplibre-gl-worker.mjs`),
        );
      await page.goto(origin);
      const all = await page.evaluate<string[]>(
        `import('/entry.js').then(({ scenes }) => Object.keys(scenes))`,
      );
      for (const scene of all.filter((name) => chosen.test(name))) {
        const save = async (way: string, data: Uint8Array) => {
          const path = `${ROOT}out/engines/${scene.replace(/\W+/g, '-')}.${way}.png`;
          await writePng(path, { width: SIDE, height: SIDE, format: 'rgba8unorm', data });
          return data;
        };
        const native = await save('native', await inPage(scene, 'native'));
        if (colorCount(native) < FEWEST_COLORS) throw new Error(`"${scene}" draws next to nothing`);
        for (const way of ways.filter((one) => one !== 'dawn' || WITHOUT_DOM.includes(engine))) {
          try {
            const data = await (way === 'dawn' ? drawOnDawn(engine, scene) : inPage(scene, way));
            yield { scene, way, share: shareAlike(native, await save(way, data as Uint8Array)) };
          } catch (error) {
            yield { scene, way, share: 0, error: (error as Error).stack };
          }
        }
      }
    }
  } finally {
    await browser.close().finally(stop);
  }
}
