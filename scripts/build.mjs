/** Compiles lib/ into a fresh dist/, so that no file of a removed module gets published. */
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import ts from 'typescript';
import { ROOT } from './commands.mjs';
import { keepOptionComments } from './option-comments.mjs';

function failOn(diagnostics) {
  if (diagnostics.length === 0) return;
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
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
const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
for (const file of Object.values(bin)) chmodSync(file, 0o755);
