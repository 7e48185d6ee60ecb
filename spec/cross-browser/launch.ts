/**
 * Starts Firefox or WebKit on a private display, with a home folder of its own.
 *
 * The page's server is also the browser's proxy, and forwards nothing. So a request that the
 * settings below fail to prevent still does not leave the machine.
 */
import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from '../../lib/node/environment.js';
import { softwareDrivers } from '../../lib/node/vulkan-drivers.js';
import { startXvfb } from '../../lib/node/xvfb.js';
import { firefoxPreferences } from './firefox-preferences.js';

export type BrowserName = 'firefox' | 'webkit';

interface Launch {
  program: string | undefined;
  args: string[];
  env: Record<string, string>;
}

const KEPT_OUTPUT = 2000;

function firefox(url: URL, home: string): Launch {
  writeFileSync(join(home, 'user.js'), firefoxPreferences(url));
  return {
    program: ['firefox-esr', 'firefox'].map(findProgram).find(Boolean),
    args: ['--no-remote', '--profile', home, url.href],
    env: {
      VK_ICD_FILENAMES: softwareDrivers()[0],
      MOZ_CRASHREPORTER_DISABLE: '1',
      // Without this, a release build ignores the preference `services.settings.server`.
      MOZ_REMOTE_SETTINGS_DEVTOOLS: '1',
    },
  };
}

/** MiniBrowser is not on PATH. Debian and Ubuntu keep it in /usr/lib/<architecture>. */
function findMiniBrowser() {
  const inFolder = (folder: string) =>
    ['webkit2gtk-4.1', 'webkit2gtk-4.0', 'webkitgtk-6.0'].map((name) =>
      join('/usr/lib', folder, name, 'MiniBrowser'),
    );
  return findProgram('MiniBrowser') ?? readdirSync('/usr/lib').flatMap(inFolder).find(existsSync);
}

/** MiniBrowser has no updates or telemetry to turn off. */
function webkit(url: URL): Launch {
  return {
    program: findMiniBrowser(),
    args: [`--proxy=${url.origin}`, `--ignore-host=${url.hostname}`, url.href],
    env: { NO_AT_BRIDGE: '1', GTK_A11Y: 'none', GSETTINGS_BACKEND: 'memory' },
  };
}

/** `ended` gives how the browser ended, with the last of what it printed. */
export async function launch(name: BrowserName, url: URL) {
  const display = await startXvfb();
  const home = mkdtempSync(join(tmpdir(), `drawlist-${name}-`));
  const removeHome = () => rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  const { program, args, env } = { firefox, webkit }[name](url, home);
  if (!program) {
    removeHome();
    throw new Error(`${name} is not installed; on Debian, \`npm run test:browsers\` installs it`);
  }
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: {
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: home,
      XDG_RUNTIME_DIR: home,
      // Otherwise GTK starts a session bus, which outlives the browser.
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
      LIBGL_ALWAYS_SOFTWARE: '1',
      ...display,
      ...env,
    },
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => (output = `${output}${text}`.slice(-KEPT_OUTPUT)));
  }
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = new Promise<string>((resolve) => {
    child.once('error', (error) => resolve(`${name} did not start: ${error.message}`));
    child.once('exit', (code, signal) =>
      resolve(`${name} ended with ${signal ?? `status ${code}`}:\n${output}`),
    );
  });
  // Its helper processes share the pipes, so those close when the last of them has ended.
  const closed = new Promise((resolve) => child.once('close', resolve));
  const stop = async () => {
    kill();
    await closed;
    removeHome();
  };
  return { ended, stop, output: () => output };
}
