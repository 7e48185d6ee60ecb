/** Sends a job to a fresh process of the place where it is measured. */
import { bundle } from '../../spec/support/browser.js';
import { withPage } from './chromium.js';
import { built, inProcess, ROOT } from './processes.js';
import { PLACES, processCount, type Result, type Settings } from './result.js';
import type { Job, Outcomes, Task } from './tasks.js';
import type { Race } from './race.js';

let script: Promise<string> | undefined;

/** All that a page runs, in one module. */
export function pageScript(): Promise<string> {
  return (script ??= bundle(`${ROOT}bench/harness/in-page.ts`));
}

async function inChromium<T>(job: Job): Promise<T> {
  return withPage(await pageScript(), async (page) => {
    const session = await page.context().newCDPSession(page);
    await page.exposeFunction('inspect', session.send.bind(session));
    return page.evaluate<T>(`import('/entry.js').then((page) => page.run(${JSON.stringify(job)}))`);
  });
}

export function runJob<T extends Task>(job: Job & { task: T }): Promise<Outcomes[T]> {
  if (job.place.startsWith('chromium')) return inChromium(job);
  return inProcess(built('harness/in-node'), 'run', job);
}

/** Races in several processes. Gives each entrant's best time, and the row of the picture check. */
export async function bestOfRaces(
  title: string,
  race: Pick<Job, 'place' | 'scene' | 'entrants'>,
  settings: Settings,
): Promise<{ times: number[]; check: Result }> {
  const races: Race[] = [];
  while (races.length < processCount(settings)) {
    races.push(await runJob({ ...race, task: 'race', quick: settings.quick }));
  }
  const times = race.entrants.map((_, at) => Math.min(...races.map((each) => each.times[at])));
  const faults = [...new Set(races.flatMap((each) => each.faults))];
  const names = [...new Set(race.entrants.map((entrant) => entrant.name))];
  const check = {
    name: `${title}, ${PLACES[race.place]}: ${race.scene === 'transform' ? 'values' : 'pictures'}`,
    figure: faults.join('; ') || `${names.join(', ')} agree`,
    target: 'the same',
    met: faults.length === 0,
    broken: faults.length > 0,
  };
  return { times, check };
}
