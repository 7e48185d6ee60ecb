/** What TypeScript and editors make of the installed declarations. */
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/child.js';
import { pages, samplesOf } from './manual.js';
import { run } from './project.js';
import { ENTRY_POINTS } from './surface.js';

const DOM = ['ES2023', 'DOM'];
const BUNDLER = { module: 'Preserve', moduleResolution: 'Bundler' };

const STRICT = 'drawlist/strict';

/** The kinds of project that the docs promise to work. `imports` is what one of its files imports. */
export const SETUPS = [
  { compiler: 'typescript-6', options: { lib: DOM, types: ['node'] } },
  { compiler: 'typescript-6', options: { lib: DOM, types: ['node', STRICT] } },
  { compiler: 'typescript-6', options: { lib: DOM, types: [STRICT], ...BUNDLER } },
  { compiler: 'typescript-6', options: { lib: DOM, types: [], ...BUNDLER }, imports: STRICT },
  {
    compiler: 'typescript-5',
    options: { lib: DOM, types: ['node', '@webgpu/types'] },
    imports: STRICT,
  },
  { compiler: 'typescript-5', options: { lib: ['ES2023'], types: ['node'], skipLibCheck: true } },
];

/** Gives a project the scenes, the docs' samples, the typed programs, and a module that imports every entry point. */
export function addSources(project: string) {
  cpSync(join(ROOT, 'examples/scenes'), join(project, 'scenes'), { recursive: true });
  cpSync(join(ROOT, 'examples/bunny.d.ts'), join(project, 'bunny.d.ts'));
  for (const name of ['accepted.ts', 'fixtures.ts', 'lenient.ts', 'refused.ts', 'wrappers.ts']) {
    cpSync(join(ROOT, 'spec/types', name), join(project, 'programs', name));
  }
  const imports = ENTRY_POINTS.filter(({ entry }) => entry !== STRICT).map(
    ({ entry }, index) => `export * as e${index} from '${entry}';`,
  );
  writeFileSync(join(project, 'entries.ts'), imports.join('\n'));
  mkdirSync(join(project, 'samples'));
  // One sample drives three.js, whose own types are not what is checked here.
  writeFileSync(join(project, 'samples/three.d.ts'), "declare module 'three';");
  for (const page of pages) {
    samplesOf(page).forEach((sample, index) => {
      writeFileSync(join(project, 'samples', `${basename(page, '.md')}-${index}.ts`), sample);
    });
  }
}

/** The names of the refused programs that tsc has judged wrongly. By default it refuses only misspelt options. */
function misjudged(printed: string, isStrict: boolean) {
  const lines = readFileSync(join(ROOT, 'spec/types/refused.ts'), 'utf8').split('\n');
  const startsProgram = (line: string) => /^ {2}['"]/.test(line);
  const refused = [...printed.matchAll(/^programs\/refused\.ts\((\d+)/gm)].map(([, line]) =>
    lines.slice(0, Number(line)).findLast(startsProgram),
  );
  const isWrong = (line: string) => isStrict || line.includes("'s option");
  return lines.filter((line) => startsProgram(line) && refused.includes(line) !== isWrong(line));
}

/** What tsc prints for the project, apart from the errors that it must find. */
export async function typeErrors(project: string, setup: (typeof SETUPS)[number]) {
  const { compiler, options, imports } = setup;
  const isStrict = [...options.types, imports].includes(STRICT);
  writeFileSync(join(project, 'imports.ts'), imports ? `import '${imports}';` : '');
  const compilerOptions = { strict: true, noEmit: true, target: 'ES2022', module: 'NodeNext' };
  const config = {
    compilerOptions: { ...compilerOptions, ...options },
    // The samples are written for Node.
    include: ['*.ts', 'scenes', 'programs', ...(options.types.includes('node') ? ['samples'] : [])],
    exclude: isStrict ? ['programs/lenient.ts', 'programs/wrappers.ts'] : [],
  };
  writeFileSync(join(project, 'tsconfig.check.json'), JSON.stringify(config));
  const tsc = `node_modules/${compiler}/bin/tsc`;
  const { stdout, stderr } = await run(project, 'node', tsc, '-p', 'tsconfig.check.json');
  const unwanted = stdout
    // The samples are JavaScript, so their own functions have no annotations.
    .replace(/^samples\/.* error TS70(06|31): .*\n/gm, '')
    .replace(/^programs\/refused\.ts.*\n( .*\n)*/gm, '');
  return unwanted + stderr + misjudged(stdout, isStrict).join('\n');
}

/** The comment that completion shows for each option at the `|` of a module's text. */
export function completions(project: string, text: string) {
  const file = join(project, 'editing.mts');
  const position = text.indexOf('|');
  writeFileSync(file, text.replace('|', ''));
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getCompilationSettings: () => ({ module: ts.ModuleKind.NodeNext, strict: true, types: [] }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const commentOf = (name: string) =>
    ts.displayPartsToString(
      service.getCompletionEntryDetails(file, position, name, {}, undefined, {}, undefined)
        ?.documentation,
    );
  const { entries } = service.getCompletionsAtPosition(file, position, {})!;
  return new Map(entries.map(({ name }) => [name, commentOf(name)]));
}
