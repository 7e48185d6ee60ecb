/** The parts of the manual that need installed packages or take long, followed as they are written. */
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import * as assert from 'uvu/assert';
import { HANG_MS, ROOT } from '../support/child.js';
import { newUser } from './bare-server.js';
import { filesOf, read, SAMPLE_FILES, samplesOf } from './manual.js';
import { addPeers, install, npx, run, succeed } from './project.js';

function addFiles(project: string, page: string) {
  for (const [name, text] of Object.entries(filesOf(page)))
    writeFileSync(join(project, name), text);
}

export async function assertReadme(project: string) {
  addFiles(project, 'README.md');
  writeFileSync(join(project, 'model.glb'), SAMPLE_FILES['model.glb']);
  writeFileSync(join(project, 'server.js'), samplesOf('README.md')[0]);
  for (const script of ['server.js', 'frame.test.js']) await succeed(project, 'node', script);
  await npx(project, 'drawlist', 'render', 'golden/tiles.jsonl', '-o', 'tiles.png');
  const middleOf = (name: string) => {
    const { width, height, data } = PNG.sync.read(readFileSync(join(project, name)));
    return [...data.subarray(2 * width * (height + 1)).subarray(0, 4)];
  };
  // Two tiles of 0.4 and 0.2 overlap there.
  assert.equal(middleOf('tiles.png'), [204, 102, 0, 255]);
  assert.is(middleOf('model.png')[3], 255);
}

export async function assertReference() {
  await succeed(ROOT, 'npm', 'run', 'docs');
  const pageOf = (path: string) => readFileSync(join(ROOT, `out/api/${path}.html`), 'utf8');
  for (const [entry, kind, name] of read('spec/package/exports.txt')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(' '))) {
    if (kind !== 'value' || entry === 'drawlist/precompiled') continue;
    assert.ok(
      pageOf(`modules/${entry.replaceAll('/', '_')}`).includes(`.${name}.html`),
      `${entry} ${name}`,
    );
  }
  assert.match(pageOf('interfaces/drawlist.TextureOptions'), 'for rows that are given top first');
}

export async function assertThreeRecipe(tarball: string) {
  const page = 'docs/recipes/three-app.md';
  const project = await install(tarball, 'three', 'vitest@4', 'jsdom@26');
  addFiles(project, page);
  const args = ['vitest', 'run', 'app.test.js', '--no-color'] as const;
  await npx(project, ...args);

  writeFileSync(join(project, 'app.js'), filesOf(page)['app.js'].replace("'red'", "'blue'"));
  const { code, stdout, stderr } = await run(project, 'npx', '--no', '--', ...args);
  assert.is(code, 1);
  assert.match(stdout + stderr, /^```text\n(.*)$/m.exec(read(page))![1]);

  addPeers(project);
  await npx(project, 'drawlist', 'render', 'golden/box.jsonl', '-o', 'box.png');
  const { width, data } = PNG.sync.read(readFileSync(join(project, 'box.png')));
  const [red, green, blue] = data.subarray(4 * (60 * width + 80));
  assert.ok(width === 160 && red > 150 && green + blue < 120, `${[red, green, blue]} is not red`);
}

/** There may be no Docker here, so a shell runs the Dockerfile's lines, as a user who is not root. */
export async function assertContainerRecipe(tarball: string) {
  const { Dockerfile, 'render.mjs': script } = filesOf('docs/recipes/container.md');
  const [[, installing], [, checking]] = Dockerfile.matchAll(/^RUN (.*)$/gm);
  const [, starting] = /^CMD (.*)$/m.exec(Dockerfile)!;
  const packages = installing.split(' ').slice(2);
  const project = await install(
    ...packages.map((name) => (name.endsWith('.tgz') ? tarball : name)),
  );
  writeFileSync(join(project, 'render.mjs'), script);

  const { home, temporary, identity } = newUser(project);
  const env = { HOME: home, TMPDIR: temporary, PATH: `${dirname(process.execPath)}:/usr/bin:/bin` };
  const shell = (line: string) => {
    const outcome = spawnSync('sh', ['-c', line], {
      cwd: project,
      env,
      timeout: HANG_MS,
      ...identity,
    });
    assert.is(outcome.status, 0, `${line}: ${outcome.stderr}`);
    return outcome.stdout;
  };
  shell(checking);
  shell(`chmod -R a-w ${home} ${temporary}`);
  const { data } = PNG.sync.read(shell(starting));
  shell(`chmod -R u+w ${home} ${temporary}`);
  assert.equal([...data.subarray(0, 4)], [51, 153, 255, 255]);
}
