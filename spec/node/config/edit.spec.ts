import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadConfig, setConfig } from '../../../lib/node/config/index.js';
import { refusal } from '../../support/refusal.js';
import { machine } from './machine.js';

/** What happens, and the project file before and after core.color is set to never. */
const EDITS = [
  [
    'comments stay',
    '# a\n[core] ; b\n  color=auto  # c\n# d',
    '# a\n[core] ; b\n  color = never  # c\n# d',
  ],
  ['the last entry changes', '[core]color=a\ncolor=\\\nb\n', '[core]color=a\ncolor = never\n'],
  ['another name gives way', '[core]\n\tcolour\n', '[core]\n\tcolor = never\n'],
  [
    'a key joins its section',
    '[core]\r\n  x = 1 # c\r\n\r\n[a]\r\n',
    '[core]\r\n  x = 1 # c\r\n  color = never\r\n\r\n[a]\r\n',
  ],
  [
    'a subsection is not its section',
    '[core "a"]color=x\n# end',
    '[core "a"]color=x\n# end\n[core]\n\tcolor = never\n',
  ],
  ['a last backslash swallows nothing', '[core]\nx=a\\', '[core]\nx=a\\\n\ncolor = never\n'],
  ['lone CRs stay', '# a\r[core]\rx=1\r', '# a\r[core]\rx=1\rcolor = never\r'],
  ['UTF-16 becomes UTF-8', Buffer.from('\uFEFF# é\n', 'utf16le'), '# é\n[core]\n\tcolor = never\n'],
] as const;

for (const [name, project, after] of EDITS) {
  test(name, () => {
    const here = machine({ project });
    assert.equal(setConfig('Core.Color', 'never', here), {
      key: 'core.color',
      file: here.path('project'),
    });
    assert.is(readFileSync(here.path('project'), 'utf8'), after);
  });
}

test('each scope has its file, which is made with its folders', () => {
  const here = machine();
  for (const scope of ['system', 'user', 'project', 'local'] as const) {
    assert.is(
      setConfig('debug.filter', ` "${scope}" #\\`, { ...here, scope }).file,
      here.path(scope),
    );
    assert.is(loadConfig(here).values['debug.filter'], ` "${scope}" #\\`);
  }
});

test('a bad key, value or scope writes nothing', async () => {
  const here = machine();
  await refusal(() => setConfig('core.nothing', 'x', here), 'config', 'unknown key');
  await refusal(() => setConfig('image.threshold', '7', here), 'config', 'at most 1');
  await refusal(() => setConfig('webgl.xvfb', '/bin/x', here), 'config', 'user file');
  await refusal(() => setConfig('golden.folder', '../x', here), 'config', 'out of the project');
  await refusal(
    () => setConfig('core.color', 'auto', { ...here, scope: 'all' as never }),
    'config',
    'scope',
  );
  assert.not(existsSync(here.path('project')));
});

test('a broken file is left as it is', async () => {
  const here = machine({ project: '\n[core' });
  await refusal(() => setConfig('core.color', 'never', here), 'config', '.drawlistconfig:2: ');
  assert.is(readFileSync(here.path('project'), 'utf8'), '\n[core');
});

test('a project file that is a link out of the project is not written through', async () => {
  const here = machine();
  symlinkSync('../elsewhere', here.path('project'));
  await refusal(() => setConfig('core.color', 'never', here), 'config', 'link');
  assert.not(existsSync(here.path('elsewhere')));
});

test.run();
