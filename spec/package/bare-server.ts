/** A user who is not root, on a machine that gives them Node and nothing else. */
import { spawn } from 'node:child_process';
import { chmodSync, chownSync } from 'node:fs';
import { outcomeOf } from '../support/child.js';
import { scratch } from '../support/scratch.js';

const NOBODY = { uid: 65534, gid: 65534 };
const identity = process.getuid!() === 0 ? NOBODY : undefined;

function ownFolder(mode: number) {
  const folder = scratch();
  if (identity) chownSync(folder, identity.uid, identity.gid);
  chmodSync(folder, mode);
  return folder;
}

/** The user has a new home with this mode, a new folder for temporary files, and an empty PATH. */
export function newUser(project: string, homeMode = 0o700) {
  chmodSync(project, 0o755);
  const [home, temporary] = [ownFolder(homeMode), ownFolder(0o700)];
  // A machine that has a GPU lists its drivers in XDG_DATA_DIRS.
  const env = { HOME: home, TMPDIR: temporary, PATH: '', XDG_DATA_DIRS: home };
  const node = (...args: string[]) =>
    outcomeOf(spawn(process.execPath, args, { cwd: project, env, ...identity }));
  return { home, temporary, identity, node };
}
