import { plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { checkInputs, nameOf, openTrace } from '../input.js';
import { buildReport, type Source } from '../inspector/build.js';
import { toHtml } from '../inspector/html.js';
import type { FrameOptions } from '../options.js';
import { checkExtension, checkOutput, save, wrote } from '../output.js';

interface Options extends FrameOptions {
  readonly output: string;
  readonly pictures: number;
}

export async function inspect(context: Context, args: string[], options: Options): Promise<Answer> {
  const { output } = options;
  const paths = args.filter((path) => path !== undefined);
  checkInputs(paths, options);
  checkOutput(context, output, paths);
  checkExtension(output, 'HTML', ['.html', '.htm']);
  const sources: Source[] = [];
  for (const path of paths) {
    sources.push({ name: nameOf(path), trace: await openTrace(context, path, options) });
  }
  const report = await buildReport(context, sources, options.pictures);
  const html = toHtml(report);
  save(context, output, html);

  const { rows, notes, backend = null } = report;
  const pictures = report.pictures.filter(({ url }) => url).length;
  const differences = sources.length > 1 ? report.differenceCount : undefined;
  const summary = [plural(rows.length, 'row'), plural(pictures, 'picture')];
  if (differences !== undefined) summary.push(plural(differences, 'difference'));
  const bytes = Buffer.byteLength(html);
  return {
    data: { file: output, bytes, rows: rows.length, pictures, backend, differences, notes },
    lines: wrote(output, summary.join(', ')),
    notices: notes,
  };
}
