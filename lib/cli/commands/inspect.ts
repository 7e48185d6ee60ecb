import { requireData } from '../../backends/recording/hashes.js';
import { DrawlistError, within } from '../../errors.js';
import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { CommandError } from '../failure.js';
import { checkInputs, nameOf, openTrace } from '../input.js';
import { buildReport, type Source } from '../inspector/build.js';
import { toHtml } from '../inspector/html.js';
import { outlineOf } from '../inspector/outline.js';
import { pixelHistory } from '../inspector/pixel-history.js';
import type { PixelQuery } from '../inspector/pixel-subject.js';
import { BEFORE, causeText, headline, tally, valueText } from '../inspector/pixel-words.js';
import type { PixelHistory } from '../inspector/report.js';
import type { FrameOptions } from '../options.js';
import { checkExtension, checkOutput, save, STANDARD_STREAM, wrote } from '../output.js';
import { styled, type Span } from '../terminal.js';

interface Options extends FrameOptions, Pick<PixelQuery, 'target' | 'attachment'> {
  readonly output?: string;
  readonly pictures: number;
  readonly pixel?: Pick<PixelQuery, 'x' | 'y'>;
}

function checkOptions({ output, pixel, target, attachment }: Options): void {
  if (pixel) return;
  if (output === undefined) {
    const fix = 'give it, or ask about a pixel with --pixel';
    throw new CommandError('usage', `required option '-o, --output <file>' not specified; ${fix}`);
  }
  if (target !== undefined || attachment !== undefined) {
    throw new CommandError(
      'usage',
      '--target and --attachment say where --pixel lies; give it too',
    );
  }
}

async function withHistory(context: Context, source: Source, query: PixelQuery): Promise<Source> {
  try {
    requireData(source.trace);
    return { ...source, history: await pixelHistory(context, outlineOf(source.trace), query) };
  } catch (error) {
    if (error instanceof CommandError) {
      throw new CommandError(error.code, `${source.name}: ${error.message}`);
    }
    throw error instanceof DrawlistError ? within(source.name, error) : error;
  }
}

function historyLines(name: string, history: PixelHistory): Span[][] {
  const rows = history.changes.map((change) => [valueText(change.value), causeText(change)]);
  if (history.before) rows.unshift([valueText(history.before), BEFORE]);
  const width = rows.reduce((most, [value]) => Math.max(most, value.length), 0);
  return [
    [styled('bold', `${name}: ${headline(history)}`)],
    ...rows.map(([value, cause]) => [`  ${value.padEnd(width)}  ${cause}`]),
    [styled('dim', tally(history))],
  ];
}

async function writeReport(
  context: Context,
  sources: readonly Source[],
  output: string,
  mostPictures: number,
): Promise<Answer> {
  const report = await buildReport(context, sources, mostPictures);
  const html = toHtml(report);
  save(context, output, html);

  const { rows, notes, backend = null } = report;
  const pictures = report.pictures.filter(({ url }) => url).length;
  const differences = sources.length > 1 ? report.ungroupedCount : undefined;
  const summary = [plural(rows.length, 'row'), plural(pictures, 'picture')];
  if (differences !== undefined) summary.push(plural(differences, 'difference'));
  const bytes = Buffer.byteLength(html);
  return {
    data: { file: output, bytes, rows: rows.length, pictures, backend, differences, notes },
    lines: wrote(output, summary.join(', ')),
    notices: notes,
  };
}

export async function inspect(context: Context, args: string[], options: Options): Promise<Answer> {
  const { output, pixel, target, attachment } = options;
  const paths = args.filter((path) => path !== undefined);
  checkOptions(options);
  checkInputs(paths, options);
  if (output !== undefined) {
    checkOutput(context, output, paths);
    checkExtension(output, 'HTML', ['.html', '.htm']);
  }
  const sources: Source[] = [];
  for (const path of paths) {
    const source = { name: nameOf(path), trace: await openTrace(context, path, options) };
    sources.push(
      pixel ? await withHistory(context, source, { ...pixel, target, attachment }) : source,
    );
  }
  const written: Answer =
    output === undefined
      ? { data: {}, lines: [] }
      : await writeReport(context, sources, output, options.pictures);
  if (!pixel) return written;

  const histories = sources.map(({ name, history }) => ({
    input: name,
    ...(history as PixelHistory),
  }));
  const isPageOnStdout = output === STANDARD_STREAM || output === '/dev/stdout';
  const lines = isPageOnStdout ? [] : histories.flatMap((one) => historyLines(one.input, one));
  return { ...written, data: { ...written.data, histories }, lines: [...lines, ...written.lines] };
}
