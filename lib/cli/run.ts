/**
 * The command line. `program.ts` declares the commands, and loads one from `commands/` only when it
 * runs, so that `--help` and `config` do not wait for the library.
 *
 * A command gives an `Answer`: data for `--json`, and lines for people. Status 1 is an answer too.
 * What keeps a command from answering is thrown, and is status 2.
 */
import { CommanderError } from 'commander';
import type { Answer } from './context.js';
import { CommandError, EXIT, printFailure } from './failure.js';
import { createProgram } from './program.js';
import type { Terminal } from './terminal.js';

async function answerTo(args: readonly string[], terminal: Terminal): Promise<Answer> {
  let [answer, printed]: [Answer | undefined, string] = [undefined, ''];
  const program = createProgram(terminal, {
    answered: (given) => (answer = given),
    printed: (text) => (printed += text),
  });
  try {
    await program.parseAsync(args, { from: 'user' });
    return answer as unknown as Answer;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    const text = printed.trimEnd();
    if (error.exitCode === 0) {
      const data = error.code === 'commander.version' ? { version: text } : { help: text };
      return { data, lines: text.split('\n').map((line) => [line]) };
    }
    const fault = error.code === 'commander.help' ? 'name a command' : error.message;
    throw new CommandError('usage', `${fault.replace(/^error: /, '')}\n${text}`);
  }
}

/** Runs the program with these arguments, and gives its exit code. It never rejects. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    const { data, lines, notices = [], isNegative, isIncomplete } = await answerTo(args, terminal);
    terminal.endProgress();
    for (const notice of notices) terminal.note('notice', notice);
    if (terminal.isJson) terminal.json(data);
    else for (const spans of lines) terminal.line(...spans);
    if (isIncomplete) return EXIT.couldNotRun;
    return isNegative ? EXIT.differsOrInvalid : EXIT.fine;
  } catch (error) {
    printFailure(terminal, error);
    return EXIT.couldNotRun;
  }
}
