/** The commands, their options and their help. */
import { Command, Option } from 'commander';
import type { Answer, Context } from './context.js';
import {
  assignments,
  attachment,
  backendOption,
  builtInBackendOption,
  pixel,
  toleranceOption,
  wholeFrom,
  withFrameOptions,
} from './options.js';
import type { Terminal } from './terminal.js';
import { packageVersion } from './version.js';

/** Where the outcome goes. */
interface Listener {
  answered(answer: Answer): void;
  /** Help or the version. */
  printed(text: string): void;
}

/** Takes a command's arguments, and all the options that apply to it. */
type Handler = (context: Context, args: string[], options: never) => Promise<Answer> | Answer;
type Action = (load: () => Promise<Handler>) => (this: Command) => Promise<void>;

const SOURCES = 'a scene module (.js, .mjs, .ts, .mts) or a model (.glb, .gltf)';
const INPUT = `a trace, - for one on standard input, ${SOURCES}`;
const SCOPES = ['system', 'user', 'project', 'local'];
const EPILOGUE = `
Examples:
  drawlist render model.glb -o model.png
  drawlist render scene.js -o scene.png
  drawlist render scene.js -o frames/%03d.png --frames 90 --fps 30
  drawlist record scene.js -o scene.jsonl
  drawlist check scene.jsonl --target webgl1
  drawlist inspect before.jsonl after.jsonl -o report.html

Exit codes: 0 fine or same, 1 differs or invalid, 2 could not run.`;

function addTraceCommands(program: Command, action: Action): void {
  const command = (name: string, description: string): Command =>
    program.command(name).description(description);
  const commands = [
    command('render', 'draw a trace, a scene module or models to PNG')
      .argument('<input...>', `${INPUT}; or several models`)
      .requiredOption(
        '-o, --output <file>',
        "the PNG file; with %d or %04d, one for each frame; for models also a folder, or %s for each one's name",
      )
      .addOption(backendOption())
      .option(
        '-t, --target <name>',
        'what to save: the label of a pass or of its target, the number of a pass from 0, or "canvas" (default: the last pass\'s target)',
      )
      .option('--attachment <name>', 'a colour attachment from 0, or "depth"', attachment)
      .addOption(
        new Option(
          '--alpha <kind>',
          'what the target holds (default: premultiplied for the canvas, else straight)',
        ).choices(['straight', 'premultiplied']),
      )
      .option('--from <frame>', 'run earlier frames without saving them', wholeFrom(0))
      .action(action(async () => (await import('./commands/render.js')).render)),
    command('record', 'write the trace of a scene module or a model; needs no GPU')
      .argument('<input>', SOURCES)
      .option(
        '-o, --output <file>',
        'the trace, gzipped if it ends in .gz (default: standard output)',
      )
      .addOption(
        new Option(
          '--data <form>',
          'keep large data, or only its hash (default: trace.data)',
        ).choices(['full', 'hash']),
      )
      .action(action(async () => (await import('./commands/record.js')).record)),
    command('diff', 'list what differs between two traces')
      .argument('<a>', INPUT)
      .argument('<b>', 'another')
      .addOption(toleranceOption())
      .option(
        '--limit <count>',
        'the most differences to list (default: 100; all in JSON)',
        wholeFrom(0),
      )
      .option('--no-group', 'list every number and every draw by itself')
      .action(action(async () => (await import('./commands/diff.js')).diff)),
    command('check', 'list every problem that a backend would refuse; needs no GPU')
      .argument('<input>', INPUT)
      .addOption(
        new Option('-t, --target <name>', 'the least that such a backend offers')
          .choices(['any', 'webgl1', 'webgl2', 'webgpu', 'headless-gl'])
          .default('any'),
      )
      .action(action(async () => (await import('./commands/check.js')).check)),
    command('inspect', 'write a page that shows a trace draw by draw, or compares two')
      .argument('<input>', INPUT)
      .argument('[other]', 'another, to show beside it')
      .option('-o, --output <file>', 'the HTML file; needed unless --pixel is given')
      .option('--pixel <x,y>', 'list what changed this pixel, from the bottom left', pixel)
      .option('-t, --target <name>', "the pixel's target, as for render")
      .option('--attachment <name>', 'its colour attachment from 0, or "depth"', attachment)
      .addOption(backendOption())
      .addOption(toleranceOption())
      .option('--pictures <count>', 'the most pictures of each trace', wholeFrom(0), 150)
      .action(action(async () => (await import('./commands/inspect.js')).inspect)),
  ];
  commands.forEach(withFrameOptions);
}

function addConfigCommand(program: Command, action: Action, set: () => Promise<void>): void {
  const config = program.command('config').description('list, get or set configuration');
  config
    .command('list', { isDefault: true })
    .description('list every key with its value and origin (the default)')
    .action(action(async () => (await import('./commands/config.js')).listConfig));
  config
    .command('get')
    .description('print the value of a key; status 1 if it has none')
    .argument('<key>', 'such as core.backend')
    .action(action(async () => (await import('./commands/config.js')).getConfig));
  const setter = config
    .command('set')
    .description('check a value and write it to a file, keeping comments')
    .argument('<key>', 'such as core.backend')
    .argument('<value>', 'such as webgl')
    .action(set);
  for (const scope of SCOPES) {
    const text = `write to the ${scope} file${scope === 'project' ? ' (the default)' : ''}`;
    const others = SCOPES.filter((other) => other !== scope);
    setter.addOption(new Option(`--${scope}`, text).conflicts(others).implies({ scope }));
  }
}

export function createProgram(terminal: Terminal, { answered, printed }: Listener): Command {
  const action: Action = (load) =>
    async function () {
      const options = this.optsWithGlobals();
      const context = (await import('./context.js')).createContext(terminal, options);
      context.log('command', [this.name(), ...this.args].join(' '));
      answered(await (await load())(context, this.processedArgs, options as never));
    };
  // It reads no configuration, so that it can mend a value that reading refuses.
  async function set(this: Command): Promise<void> {
    const { putConfig } = await import('./commands/config.js');
    answered(putConfig(terminal, this.args, this.opts()));
  }

  const program = new Command('drawlist')
    .description('Renders, records, compares, checks and inspects frames of GPU commands.')
    .version(packageVersion(), '-V, --version', 'print the version')
    .option('--json', 'print the answer, or the error, as JSON')
    .option('--color <when>', 'auto, always or never (default: core.color)')
    .option('--no-color', 'the same as --color never')
    .option('-c, --config <key=value>', 'set a configuration key for this run', assignments)
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: printed,
      writeErr: printed,
      outputError: () => {},
      getOutHelpWidth: () => Math.min(terminal.host.stdout.columns || 100, 100),
    })
    .addHelpText('after', EPILOGUE);
  addTraceCommands(program, action);
  program
    .command('types')
    .description('write TypeScript declarations beside GLSL files')
    .argument('[paths...]', 'files that end in .glsl, .vert or .frag, or folders of them', ['.'])
    .option('--check', 'write nothing; status 1 if a declaration is out of date')
    .action(action(async () => (await import('./commands/types.js')).types));
  program
    .command('doctor')
    .description('tell which backends start here, and what would mend the others')
    .addOption(builtInBackendOption())
    .action(action(async () => (await import('./commands/doctor.js')).doctor));
  addConfigCommand(program, action, set);
  program.showHelpAfterError('Run "drawlist --help" for the commands.');
  for (const command of program.commands) {
    const hint = `Run "drawlist ${command.name()} --help" for its use.`;
    for (const one of [command, ...command.commands]) one.showHelpAfterError(hint);
  }
  return program;
}
