/**
 * Runs a TypeScript module in Firefox or WebKit, as `openBrowser` does in Chromium. Playwright
 * drives only its own builds of these two, so here the page asks the server for its calls.
 *
 * Arguments and results are JSON, and may hold typed arrays.
 */
import type { RequestListener, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { serve, siteOf, type SiteOptions, type Source } from '../support/browser-site.js';
import type { PageSession } from '../support/browser.js';
import { launch, type BrowserName } from './launch.js';
import { decode, encode } from './wire.js';

/** Only a page that has crashed or hangs takes this long over one call. */
const SILENCE_SECONDS = 300;

interface Outcome {
  value?: unknown;
  error?: { message: string };
  errors: string[];
}

export async function openPage<Entry>(
  browserName: BrowserName,
  entry: Source,
  options: SiteOptions = {},
): Promise<PageSession<Entry>> {
  const bundles = { '/poll.js': new URL('poll.ts', import.meta.url), ...options.bundles };
  const files = await siteOf(entry, { ...options, bundles });
  files.set('/', `${files.get('/')}<script type="module" src="/poll.js"></script>`);

  const errors: string[] = [];
  let waitingPage: ServerResponse;
  let deliver: (outcome: Outcome) => void;
  const next: RequestListener = async (request, response) => {
    waitingPage = response;
    deliver(decode(await text(request)));
  };
  const { origin, stop } = await serve(files, { '/next': next });
  const browser = await launch(browserName, new URL(origin)).catch((error) => {
    stop();
    throw error;
  });
  const close = () => browser.stop().finally(stop);

  // Once the browser has gone or hangs, every later call fails at once, for the same reason.
  let giveUp: (reason: string) => void;
  const broken = new Promise<never>((_, reject) => (giveUp = (why) => reject(new Error(why))));
  browser.ended.then((how) => giveUp(how));

  async function answer() {
    const timer = setTimeout(
      () => giveUp(`${browserName} was silent for ${SILENCE_SECONDS} s:\n${browser.output()}`),
      SILENCE_SECONDS * 1000,
    );
    const delivered = new Promise<Outcome>((resolve) => (deliver = resolve));
    const outcome = await Promise.race([broken, delivered]).finally(() => clearTimeout(timer));
    errors.push(...outcome.errors);
    if (outcome.error) throw Object.assign(new Error(outcome.error.message), outcome.error);
    return outcome.value as never;
  }

  function call(name: string, ...args: unknown[]) {
    if (!waitingPage.writableEnded) waitingPage.end(encode({ name, args }));
    return answer();
  }

  try {
    await answer();
  } catch (error) {
    await close();
    throw error;
  }
  return { origin, files, errors, warnings: [], call, close };
}
