/** Compiles lib/ into a fresh dist/, so that no file of a removed module gets published. */
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { ROOT } from './commands.mjs';
import { keepOptionComments } from './option-comments.mjs';

function failOn(diagnostics) {
  if (diagnostics.length === 0) return;
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
}

/** Runs the module that bundles the inspector's page, and leaves its results in its place. */
async function bundleInspector() {
  const file = 'dist/cli/inspector/bundle.js';
  const texts = await import(pathToFileURL(file).href);
  const lines = Object.entries(texts).map(
    ([name, text]) => `export const ${name} = ${JSON.stringify(text)};\n`,
  );
  writeFileSync(file, lines.join(''));
  rmSync('dist/cli/inspector/page', { recursive: true });
}

process.chdir(ROOT);
rmSync('dist', { recursive: true, force: true });
const { fileNames, options, errors } = ts.getParsedCommandLineOfConfigFile(
  'tsconfig.build.json',
  {},
  { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => failOn([diagnostic]) },
);
failOn(errors);
const program = ts.createProgram(fileNames, options);
const { diagnostics } = program.emit(undefined, undefined, undefined, false, {
  afterDeclarations: [keepOptionComments(program.getTypeChecker())],
});
failOn([
  ...program.getOptionsDiagnostics(),
  ...program.getSyntacticDiagnostics(),
  ...program.getGlobalDiagnostics(),
  ...program.getSemanticDiagnostics(),
  ...diagnostics,
]);
await bundleInspector();
// The compiler emits nothing for a file that is declarations already.
copyFileSync('lib/plugin/shader-files.d.ts', 'dist/plugin/shader-files.d.ts');
const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
for (const file of Object.values(bin)) chmodSync(file, 0o755);
