/** The compiler and the run-time checks agree on each program, and the editor shows what the shader declares. */
import { readFileSync } from 'node:fs';
import { DrawlistError, pass, validate, type Commands } from 'drawlist';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { programs as accepted } from './accepted.js';
import { inFolder, messageOf, openEditor } from './editor.js';
import { programs as lenient } from './lenient.js';
import { programs as refused } from './refused.js';

const IMPORTS = `import * as d from 'drawlist'; import * as f from './fixtures.js';`;

/** What completion offers at the `|`. */
const COMPLETIONS = {
  'd.draw(f.flat, { uniforms: { | } })': 'camera color',
  'd.draw(f.flat, { uniforms: { camera: [], col| } })': 'color',
  'd.draw(f.flat, { attributes: { | } })': 'position',
  'd.model({ shader: f.flatShader, uniforms: { | } })': 'camera color',
  'd.model({ shader: f.flatShader, attributes: { | } })': 'position',
  'd.drawEach(f.flat, [{ | }])': 'camera color',
  'd.draw(f.rich, { uniforms: { sun: { | } } })': 'color power',
  'd.update(f.flat, (draft) => draft.uniforms.|)': 'camera color',
  'd.update(f.scale, (draft) => draft.uniforms.|)': 'factor',
  'd.draw(d.update(f.flat, (draft) => (draft.count = 3)), { uniforms: { | } })': 'camera color',
  'd.transform(d.swap(f.fade), { uniforms: { | } })': 'amount source',
  'd.effect({ fragment: f.fragment, uniforms: { | } })': 'color',
  'd.bufferTransform({ vertex: f.vertex, modules: [d.shaderModule({ name: "m", source: "uniform float k;" })], uniforms: { | } })':
    'camera k',
  'd.transform(f.scale, { uniforms: { | } })': 'factor',
  'd.bufferTransform({ vertex: f.vertex, uniforms: { | } })': 'camera',
  'd.bufferTransform({ vertex: f.vertex, inputs: { | } })': 'position',
  'd.textureTransform({ fragment: f.fragment, uniforms: { | } })': 'color',
  'd.shader({ vertex: f.vertex, fragment: f.fragment, | })': 'defines label modules replace wgsl',
};

/** What hovering at the `|` shows. */
const HOVERS = {
  'f.fl|at': /^const flat: d\.Typed<d\.Model, ("[\w ]+"( \| )?){3}>$/,
  'd.shader({ ver|tex: f.vertex })': /^\(property\) vertex\?: string \| undefined$/,
  'd.draw(f.flat, { cou|nt: 3 })': /^\(property\) count\?: number \| undefined$/,
  'd.draw(f.flat, { uniforms: { col|or: [1, 0, 0, 1] } })': /ArrayOf<number, 4>/,
};

const snippets = [...Object.keys(COMPLETIONS), ...Object.keys(HOVERS)];
const pathOf = (snippet: string) => inFolder(`snippet-${snippets.indexOf(snippet)}.ts`);
const placeOf = (snippet: string) => [pathOf(snippet), (IMPORTS + snippet).indexOf('|')] as const;
const FILES = ['accepted.ts', 'lenient.ts', 'refused.ts', 'fixtures.ts'].map(inFolder);
const [ACCEPTED, LENIENT, REFUSED, FIXTURES] = FILES;

const [WRAPPERS, LIBRARY] = ['wrappers.ts', 'library.ts'].map(inFolder);

const modules = Object.fromEntries([
  ...[...FILES, WRAPPERS, LIBRARY].map((path) => [path, readFileSync(path, 'utf8')]),
  ...snippets.map((snippet) => [pathOf(snippet), IMPORTS + snippet.replace('|', '')]),
]);
const byDefault = openEditor(modules);
const strict = openEditor({ ...modules, [inFolder('switch.ts')]: "import 'drawlist/strict';" });

/** The compiler's messages within one program of a file. */
function messagesOf(editor: ts.LanguageService, path: string, name: string) {
  const file = editor.getProgram()!.getSourceFile(path)!;
  const table = (file.statements.at(-1) as ts.VariableStatement).declarationList.declarations[0];
  const { pos, end } = (table.initializer as ts.ObjectLiteralExpression).properties.find(
    (property) => (property.name as ts.Identifier).text === name,
  )!;
  const errors = editor.getSemanticDiagnostics(path);
  return errors.filter(({ start = 0 }) => start >= pos && start < end).map(messageOf);
}

/** What the library refuses of a program. Programs need not give every uniform. */
function faultsOf(program: () => unknown) {
  try {
    const made = [program()].flat(Infinity) as { kind?: string }[];
    const commands = made.map((one) => {
      if (one?.kind === 'transform' || one?.kind === 'pass') return one;
      return one?.kind && /^(draw|list)/.test(one.kind) ? pass({}, one as Commands) : undefined;
    });
    return validate(commands as Commands).filter(({ code }) => code !== 'uniform-missing');
  } catch (error) {
    if (error instanceof DrawlistError) return [error];
    throw error;
  }
}

for (const [name, program] of Object.entries(accepted)) {
  test(`accepts ${name}`, () => {
    assert.is(messagesOf(byDefault, ACCEPTED, name).join('\n'), '');
    assert.is(messagesOf(strict, ACCEPTED, name).join('\n'), '');
    assert.is(faultsOf(program).join('\n'), '');
  });
}

for (const [name, program] of Object.entries(lenient)) {
  test(`by default, accepts ${name}`, () => {
    assert.is(messagesOf(byDefault, LENIENT, name).join('\n'), '');
    assert.is(faultsOf(program).join('\n'), '');
  });
}

/** The file type-checks. So do its declarations, and they need no module but entry points. */
function assertDeclarable(editor: ts.LanguageService, path: string) {
  assert.equal(editor.getSemanticDiagnostics(path).map(messageOf), []);
  const { outputFiles, diagnostics } = editor.getEmitOutput(path, true);
  assert.equal(diagnostics.map(messageOf), []);
  const [{ text }] = outputFiles;
  assert.equal([...new Set(text.match(/\/lib\/[\w./-]+/g))], ['/lib/inferred.js']);
  const declared = inFolder('declared.ts');
  const reader = openEditor({ [declared]: text });
  assert.equal(reader.getSemanticDiagnostics(declared).map(messageOf), []);
}

test("by default, a user's own functions have the types of the builders", () =>
  assertDeclarable(byDefault, WRAPPERS));

test('by default, only a misspelt option is refused', () => {
  const names = Object.keys(refused).filter(
    (name) => messagesOf(byDefault, REFUSED, name).length > 0,
  );
  assert.equal(
    names,
    Object.keys(refused).filter((name) => name.includes("'s option")),
  );
  for (const name of names) {
    assert.match(messagesOf(byDefault, REFUSED, name)[0], 'Did you mean to write');
  }
});

for (const [name, program] of Object.entries(refused)) {
  test(`when strict, refuses ${name}`, () => {
    const messages = messagesOf(strict, REFUSED, name);
    assert.is(messages.length, 1, messages.join('\n'));
    const [message] = messages;
    assert.ok(message.includes(name.match(/\((.*)\)$/)![1]), message);
    assert.ok(message.split('\n').length <= 5 && message.length <= 800, message);
    assert.ok(faultsOf(program).length > 0, 'it runs');
  });
}

for (const [mode, editor] of Object.entries({ 'by default': byDefault, 'when strict': strict })) {
  test(`${mode}, the rest of those files type-checks, and their exports can be declared`, () => {
    for (const path of [ACCEPTED, FIXTURES]) {
      assert.equal(editor.getSemanticDiagnostics(path).map(messageOf), []);
    }
    const [{ text }] = editor.getEmitOutput(FIXTURES, true).outputFiles;
    assert.match(text, 'import("drawlist").Typed<import("drawlist").Model');
    assert.not.match(text, '/lib/');
  });

  test(`${mode}, a library's exports need no annotations`, () => assertDeclarable(editor, LIBRARY));

  for (const [snippet, expected] of Object.entries(COMPLETIONS)) {
    test(`${mode}, completes ${snippet}`, () => {
      const { entries } = editor.getCompletionsAtPosition(...placeOf(snippet), {})!;
      assert.is(
        entries
          .map(({ name }) => name)
          .sort()
          .join(' '),
        expected,
      );
    });
  }

  for (const [snippet, expected] of Object.entries(HOVERS)) {
    test(`${mode}, hovers over ${snippet}`, () => {
      const shown = ts.displayPartsToString(
        editor.getQuickInfoAtPosition(...placeOf(snippet))!.displayParts,
      );
      assert.match(shown, expected, shown);
    });
  }
}

test.run();
