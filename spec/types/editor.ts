/** A TypeScript language service over the library's sources, with some modules that exist only in memory. */
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/child.js';

export const inFolder = (name: string) => join(ROOT, 'spec/types', name).replaceAll('\\', '/');

export const messageOf = ({ messageText }: ts.Diagnostic) =>
  ts.flattenDiagnosticMessageText(messageText, '\n');

/** `modules` has the text of each module by its path. */
export function openEditor(modules: Record<string, string>, more: ts.CompilerOptions = {}) {
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, 'tsconfig.json'),
    { types: [], ...more },
    { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => {} },
  )!;
  const read = (path: string) => modules[path] ?? ts.sys.readFile(path);
  return ts.createLanguageService({
    ...ts.sys,
    readFile: read,
    fileExists: (path) => path in modules || ts.sys.fileExists(path),
    useCaseSensitiveFileNames: () => true,
    getProjectVersion: () => '1',
    getScriptFileNames: () => Object.keys(modules),
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(read(path) ?? ''),
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
}

/** For each variable of a module, its declarations in order, or undefined if it has the loose types. */
export function declarationsIn(editor: ts.LanguageService, path: string) {
  const program = editor.getProgram()!;
  const checker = program.getTypeChecker();
  const variables = program
    .getSourceFile(path)!
    .statements.filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations);
  return variables.map((variable) => {
    const declared = checker.getTypeAtLocation(variable).aliasTypeArguments?.[1];
    if (!declared) return undefined;
    const members = declared.isUnion() ? declared.types : [declared];
    return members.flatMap((member) => (member.isStringLiteral() ? [member.value] : [])).sort();
  });
}
