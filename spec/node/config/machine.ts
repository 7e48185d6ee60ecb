import { join } from 'node:path';
import { scratch } from '../../support/scratch.js';

export const PATHS = {
  system: 'etc/drawlistconfig',
  user: 'home/.config/drawlist/config',
  project: 'work/.drawlistconfig',
  local: 'work/.drawlistconfig.local',
};

/** A scratch machine with these files, by scope or by path, and a shell deep in its project. */
export function machine(files: Record<string, string | Uint8Array> = {}, variables = {}) {
  const named = Object.entries(files).map(([name, text]) => [PATHS[name] ?? name, text]);
  const top = scratch({ 'work/.git/HEAD': '', 'work/src/a.js': '', ...Object.fromEntries(named) });
  const path = (name: string) => join(top, PATHS[name] ?? name);
  const env = { HOME: path('home'), DRAWLIST_CONFIG_SYSTEM: path('system'), ...variables };
  return { path, cwd: path('work/src'), env };
}
