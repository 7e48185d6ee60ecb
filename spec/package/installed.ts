/** `npm run test:package`: drawlist as a stranger installs it. An argument narrows the tests by name. */
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { build } from 'esbuild';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { launchChromium, openBrowser } from '../support/browser.js';
import { HANG_MS, ROOT } from '../support/child.js';
import { assertDriverFrom, LIST_LIBRARIES } from '../support/libraries.js';
import { scratch } from '../support/scratch.js';
import { newUser } from './bare-server.js';
import { assertRecordsThree } from './context.js';
import { assertBrowserMisuse, assertGoldenLife, assertTyped } from './matchers.js';
import { assertBundlesModels, assertRendersModels } from './models.js';
import { addPeers, install, npx, pack, PEERS, run, succeed } from './project.js';
import {
  assertContainerRecipe,
  assertReadme,
  assertReference,
  assertThreeRecipe,
} from './recipes.js';
import { ENTRY_POINTS, findUndocumented, readSurface } from './surface.js';
import { addSources, completions, SETUPS, typeErrors } from './types.js';

const TOOLS = [
  '@arethetypeswrong/cli@0.18',
  '@types/jest@30',
  '@types/node@20',
  '@vitest/browser-playwright@4',
  '@webgpu/types@0.1',
  'jest@30',
  'lygia@1',
  'playwright@1',
  'publint@0.3',
  'typescript-5@npm:typescript@5.9',
  'typescript-6@npm:typescript@6',
  'vite@8',
  'vitest@4',
];
/** Node's flags for each project in fixtures/jest. */
const JEST_FLAGS = {
  module: ['--experimental-vm-modules'],
  commonjs: ['--experimental-vm-modules'],
  'no-flag': [],
};
/** Of fixtures/scene.js: 0.4 is 102 / 255. */
const ROW = [...Array(4).fill([255, 102, 0, 255]), ...Array(4).fill([0, 0, 255, 255])].flat();

const chosen = new RegExp(process.argv[2] ?? '');
const check = (name: string, body: () => Promise<void>) => chosen.test(name) && test(name, body);
const readPng = (project: string, name: string) => PNG.sync.read(readFileSync(join(project, name)));

function lazily<T>(make: () => Promise<T>) {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

const tarball = lazily(pack);
const bare = lazily(async () => install(await tarball()));
const full = lazily(async () => {
  const project = await install(await tarball(), ...TOOLS);
  addPeers(project);
  addSources(project);
  return project;
});

const npmOnly = lazily(async () => {
  const project = await install(await tarball(), 'webgpu@0.6', '@sparticuz/chromium@147.0.0');
  cpSync(LIST_LIBRARIES, join(project, 'list-libraries.mjs'));
  return project;
});

/** The user gets the scene's pixels in silence, from a driver that lies in `cache`. */
async function assertDraws({ node }: ReturnType<typeof newUser>, cache: string) {
  const { code, stdout, stderr } = await node('--import', './list-libraries.mjs', 'first-row.js');
  assert.equal([code, stderr, stdout.split('\n')[0]], [0, '', `webgpu ${ROW.join()}`]);
  assertDriverFrom(cache, stdout);
}

async function assertRenders(project: string) {
  assert.equal(await succeed(project, 'node', 'triangles.js'), { stdout: '', stderr: '' });
  const { data } = readPng(project, 'triangles.png');
  const pixelAt = (x: number) => [...data.subarray((128 * 256 + x) * 4).subarray(0, 4)];
  for (const x of [64, 192]) assert.match(pixelAt(x).join(), /^255,12[78],0,255$/);
  assert.equal(pixelAt(128), [0, 0, 0, 255]);

  for (const backend of ['webgl', 'webgpu']) {
    await npx(project, 'drawlist', 'render', 'scene.js', '-b', backend, '-o', `${backend}.png`);
    assert.equal([...readPng(project, `${backend}.png`).data.subarray(0, ROW.length)], ROW);
  }
}

check('from the tarball, a script and the command line render', async () => {
  await assertRenders(await full());
});

check('without gl and webgpu, traces work in silence', async () => {
  const project = await bare();
  assert.not.ok(PEERS.some((name) => existsSync(join(project, 'node_modules', name))));
  assert.match((await succeed(project, 'node', 'record.js')).stdout, /^written$/m);
  assert.equal(await succeed(project, 'node', 'record.js'), { stdout: 'matched\n', stderr: '' });

  const { stdout, stderr } = await npx(project, 'drawlist', 'record', 'scene.js');
  assert.equal([stdout, stderr], [readFileSync(join(project, 'golden/scene.jsonl'), 'utf8'), '']);
  const runs: [string, number][] = [
    ['diff golden/scene.jsonl scene.js', 0],
    ['diff golden/scene.jsonl scene.js --time 1', 1],
    ['check golden/scene.jsonl --target webgl1', 0],
  ];
  for (const [args, status] of runs) {
    const outcome = await run(project, 'npx', '--no', 'drawlist', ...args.split(' '));
    assert.equal([outcome.code, outcome.stderr], [status, ''], args);
  }
});

check('without gl, a script says what to install', async () => {
  assert.match((await run(await bare(), 'node', 'triangles.js')).stderr, 'npm install gl@');
});

check('npm alone: a user who is not root draws, and the driver is unpacked once', async () => {
  const user = newUser(await npmOnly());
  const cache = join(user.home, '.cache/drawlist');
  const files = () =>
    readdirSync(cache, { recursive: true, encoding: 'utf8' }).map((name) => {
      const { ino, mtimeMs } = statSync(join(cache, name));
      return { name, ino, mtimeMs };
    });
  await assertDraws(user, cache);
  assert.is.not(statSync(cache).uid, 0);
  assert.is(statSync(cache).mode & 0o777, 0o700);
  const unpacked = files();
  await assertDraws(user, cache);
  assert.equal(files(), unpacked);

  const { stdout } = await user.node('node_modules/.bin/drawlist', 'doctor');
  assert.match(stdout, '@sparticuz/chromium');
});

check('npm alone: with a read-only home', async () => {
  const user = newUser(await npmOnly(), 0o500);
  await assertDraws(user, user.temporary);
  assert.equal(readdirSync(user.home), []);
});

check('npm alone: six processes start for the first time at once', async () => {
  const user = newUser(await npmOnly());
  const cache = join(user.home, '.cache/drawlist');
  await Promise.all(Array.from({ length: 6 }, () => assertDraws(user, cache)));
  assert.is(readdirSync(cache).length, 1);
});

check('inspect needs no esbuild, and its report runs in Chromium', async () => {
  const project = await npmOnly();
  assert.not.ok(existsSync(join(project, 'node_modules/esbuild')));
  await npx(project, 'drawlist', 'inspect', 'scene.js', '-o', 'report.html');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(project, 'report.html')).href, { timeout: HANG_MS });
    assert.is(await page.getByRole('treeitem').count(), 3, 'a frame, a pass and a draw');
    await page.keyboard.press('End');
    assert.is(await page.locator('.stage img').count(), 1);
    assert.is(await page.evaluate('getComputedStyle(document.body).display'), 'flex');
  } finally {
    await browser.close();
  }
});

check('require gives the same modules as import', async () => {
  const source = `for (const entry of ${JSON.stringify(ENTRY_POINTS.map(({ entry }) => entry))}) {
    const required = require(entry);
    // Node wraps a module that has a default export, so it is the exports that must be the same.
    import(entry).then((imported) => {
      for (const name in imported) require('node:assert').strictEqual(required[name], imported[name]);
    });
  }`;
  assert.equal(await succeed(await bare(), 'node', '-e', source), { stdout: '', stderr: '' });
});

check('publint and are-the-types-wrong pass', async () => {
  await npx(await full(), 'publint', 'run', await tarball(), '--strict');
  await npx(await full(), 'attw', await tarball(), '--profile', 'esm-only');
});

/** Builds the page in a folder, looks at what it draws, and gives its scripts as one text. */
async function assertViteBuilds(root: string, folder = '.') {
  assert.equal(await npx(root, 'vite', 'build', folder, '-l', 'warn'), { stdout: '', stderr: '' });
  const project = join(root, folder);
  const assets = readdirSync(join(project, 'dist/assets')).map((name) => `/assets/${name}`);
  const files = Object.fromEntries(
    ['/index.html', ...assets].map((path) => [path, readFileSync(join(project, 'dist', path))]),
  );
  const nothing = join(scratch({ 'nothing.js': '' }), 'nothing.js');
  const { page, origin, errors, close } = await openBrowser(nothing, { files });
  try {
    await page.goto(`${origin}/index.html`);
    for (const options of ['"webgl", version: 1', '"webgl", version: 2', '"webgpu"']) {
      assert.equal(await page.evaluate(`bottomRow({ type: ${options} })`), ROW, options);
    }
    assert.equal(errors, []);
  } finally {
    await close();
  }
  return Object.values(files).join('\n');
}

/** A word that only the GLSL preprocessor has. */
const PARSER_WORD = 'GL_FRAGMENT_PRECISION_HIGH';

check('Vite bundles a page with no warning, and it draws in Chromium', async () => {
  assert.match(await assertViteBuilds(await full()), PARSER_WORD);
});

check('plugin: a precompiled page draws in Chromium, with no parser in any chunk', async () => {
  assert.not.ok((await assertViteBuilds(await full(), 'plugin')).includes(PARSER_WORD));
});

check('plugin: shader files have the type string', async () => {
  const flags = '--ignoreConfig --noEmit --strict --module preserve --types drawlist/shader-files';
  const tsc = 'node_modules/typescript-6/bin/tsc';
  await succeed(await full(), 'node', tsc, ...flags.split(' '), 'plugin/imports.ts');
});

check('models: the command line renders them, and names a missing decoder', async () =>
  assertRendersModels(await full()),
);

check('models: a page builds with no Node module, and draws one', async () =>
  assertBundlesModels(await full()),
);

check("manual: the README's samples run", async () => assertReadme(await full()));
check('manual: the recipe for a three.js app', async () => assertThreeRecipe(await tarball()));
check('manual: the recipe for a container', async () => assertContainerRecipe(await tarball()));
check('manual: the reference has every function, and the comments of options', assertReference);

for (const [kind, flags] of Object.entries(JEST_FLAGS)) {
  check(`Jest: the ${kind} project draws on both backends, and loads a JPEG`, async () => {
    const project = await full();
    const picture = 'red-blue-420.jpg';
    cpSync(join(ROOT, 'spec/node/pictures', picture), join(project, 'jest', picture));
    const jest = [join(project, 'node_modules/jest/bin/jest.js'), `--testTimeout=${HANG_MS}`];
    const folder = join(project, 'jest', kind);
    const { stderr } = await succeed(folder, 'node', ...flags, ...jest);
    assert.match(stripVTControlCharacters(stderr), /Tests: +3 passed, 3 total/);
  });
}

check('matchTrace and matchImage run under Vitest', async () => {
  const { stdout } = await npx(await full(), 'vitest', 'run', 'golden.test.js', '--no-color');
  assert.match(stdout, /Tests +2 passed/);
});

const withJsdom = lazily(async () =>
  install(
    await tarball(),
    'three@0.187',
    'jsdom@26',
    'vitest@4',
    'jest@30',
    'jest-environment-jsdom@30',
  ),
);

for (const runner of ['vitest', 'jest'] as const) {
  check(`context, ${runner} with jsdom and no GPU package: three.js has a golden trace`, async () =>
    assertRecordsThree(await withJsdom(), runner),
  );
}

for (const runner of ['jest', 'vitest', 'browser'] as const) {
  check(`matchers, ${runner}: golden files are written, matched and updated`, async () => {
    await assertGoldenLife(await full(), runner);
  });
  check(`matchers, ${runner}: they are typed`, async () => assertTyped(await full(), runner));
}

check('matchers, browser: misuse fails the run', async () => assertBrowserMisuse(await full()));

for (const setup of SETUPS) {
  check(
    `types: ${setup.compiler} with ${JSON.stringify({ ...setup.options, imports: setup.imports })}`,
    async () => {
      assert.is(await typeErrors(await full(), setup), '');
    },
  );
}

check('strict: the import runs, and esbuild has no warning for it', async () => {
  const project = await bare();
  writeFileSync(join(project, 'strict.js'), "import 'drawlist/strict';");
  await succeed(project, 'node', 'strict.js');
  const { warnings } = await build({
    absWorkingDir: project,
    entryPoints: ['strict.js'],
    bundle: true,
    write: false,
  });
  assert.equal(warnings, []);
});

check('editors: completion shows the comments of options', async () => {
  const text = "import { createBackend } from 'drawlist/node'; createBackend({ | });";
  const comments = completions(await bare(), text);
  assert.match(comments.get('optimize')!, 'merging');
  assert.not.ok([...comments.values()].includes(''));
});

check('editors: every value and every option has a comment', async () => {
  const installed = join(await bare(), 'node_modules/drawlist');
  const { missing, seen } = findUndocumented(readSurface((types) => join(installed, types)));
  assert.equal(missing, []);
  assert.ok(seen > 300, `only ${seen} options were found`);
});

check('from a git URL, a script and the command line render', async () => {
  const project = await install(`git+${pathToFileURL(ROOT)}`);
  addPeers(project);
  await assertRenders(project);
});

test.run();
