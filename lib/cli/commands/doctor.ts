/** Tries each backend in a process of its own, because a broken driver can take its process down. */
import { fork } from 'node:child_process';
import { extname } from 'node:path';
import type { Answer, Context } from '../context.js';
import type { Finding, ProbeOptions } from '../probe.js';
import { styled, type Span } from '../terminal.js';
import { packageVersion } from '../version.js';

const PROBE = new URL(`../probe${extname(import.meta.url)}`, import.meta.url);
const TIMEOUT_SECONDS = 60;
const MAX_SAID = 600;
const AFTER_CRASH = {
  webgpu: 'update the graphics driver; on Linux, you can also set webgpu.software or webgpu.driver',
  webgl: 'run: npm rebuild gl; if that does not help, update the OpenGL driver',
};

function probe(options: ProbeOptions, { terminal }: Context): Promise<Finding> {
  const { type } = options;
  const child = fork(PROBE, [JSON.stringify(options)], {
    env: terminal.host.env,
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    timeout: TIMEOUT_SECONDS * 1000,
    killSignal: 'SIGKILL',
  });
  let [finding, said]: [Finding | undefined, string] = [undefined, ''];
  child.on('message', (message) => (finding = message as Finding));
  child.stderr?.on('data', (chunk) => (said = `${said}${chunk}`.slice(-MAX_SAID)));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status, signal) => {
      if (finding && status === 0) return resolve(finding);
      const how = child.killed
        ? `gave no answer in ${TIMEOUT_SECONDS} s`
        : `crashed (${signal ?? `status ${status}`})`;
      const detail = `its process ${how}; ${AFTER_CRASH[type]}\n${said}`.trim();
      resolve({ type, works: false, detail });
    });
  });
}

function describe({ type, works, detail }: Finding): Span[] {
  const verdict = works ? styled('green', 'works') : styled('red', 'fails');
  return [styled('bold', type.padEnd(11)), verdict, `  ${detail}`];
}

export async function doctor(context: Context): Promise<Answer> {
  const { values } = context.config;
  const software = values['webgpu.software'];
  const settings = { driver: values['webgpu.driver'], software, xvfb: values['webgl.xvfb'] };
  const types = ['webgpu', 'webgl'] as const;
  const found = await Promise.all(types.map((type) => probe({ type, ...settings }, context)));
  for (const { type, detail } of found) context.log('backend', `${type}: ${detail}`);
  const wanted = values['core.backend'];
  const best = software ? ['webgpu'] : types;
  const allowed: readonly string[] = wanted === 'best' ? best : [wanted];
  const chosen = found.find(({ type, works }) => works && allowed.includes(type))?.type;
  const version = packageVersion();
  const system = `Node ${process.version} on ${process.platform} ${process.arch}`;
  const verdict = chosen
    ? `The backend "${wanted}" draws with ${chosen} here.`
    : `The backend "${wanted}" cannot draw here. record, diff, check and inspect work without it.`;
  return {
    data: { version, system, backends: found, wanted, chosen: chosen ?? null },
    lines: [[`drawlist ${version}, ${system}`], ...found.map(describe), [verdict]],
    isNegative: !chosen,
  };
}
