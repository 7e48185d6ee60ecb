/** Whether an X display answers. Xlib itself waits for ever on one that accepts and stays silent. */
import { readFileSync } from 'node:fs';
import { connect, type NetConnectOpts, type Socket } from 'node:net';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';

export const COOKIE_PROTOCOL = 'MIT-MAGIC-COOKIE-1';
/** The address family of an Xauthority entry that is good for any host. */
export const ANY_FAMILY = 0xffff;

const TIMEOUT_MS = 2_000;
const X_TCP_PORT = 6000;
const X_VERSION = 11;
const THIS_MACHINE = ['', 'unix', 'localhost', '127.0.0.1'];

/** Each entry of an Xauthority file is a family, and then four fields that start with their length. */
function* authorityEntries(file: Buffer) {
  let offset = 0;
  const number = (): number => file.readUInt16BE((offset += 2) - 2);
  const field = (): Buffer => {
    const length = number();
    return file.subarray(offset, (offset += length));
  };
  while (offset < file.length) {
    const family = number();
    const [host, display, protocol] = [field(), field(), field()].map(String);
    yield { family, host, display, protocol, cookie: field() };
  }
}

/** The user's cookie for a display of this machine. Without it, ssh warns of a rejected connection. */
function findCookie(number: string): Buffer | undefined {
  try {
    const file = readFileSync(process.env.XAUTHORITY || join(homedir(), '.Xauthority'));
    return [...authorityEntries(file)].find(
      ({ family, host, display, protocol }) =>
        (family === ANY_FAMILY || host === hostname()) &&
        (display === '' || display === number) &&
        protocol === COOKIE_PROTOCOL,
    )?.cookie;
  } catch {
    return undefined;
  }
}

/** The first message of the X protocol. A server answers it, even if only to refuse. */
function setupRequest(cookie: Buffer | undefined): Buffer {
  const fields = cookie ? [Buffer.from(COOKIE_PROTOCOL), cookie] : [];
  const header = Buffer.alloc(12);
  header.write('l'); // Little-endian.
  header.writeUInt16LE(X_VERSION, 2);
  fields.forEach(({ length }, index) => header.writeUInt16LE(length, 6 + 2 * index));
  const padded = fields.map((field) => Buffer.concat([field], Math.ceil(field.length / 4) * 4));
  return Buffer.concat([header, ...padded]);
}

/** Where a display may listen, in the order in which Xlib tries. */
function addresses(host: string, number: string): NetConnectOpts[] {
  const path = `/tmp/.X11-unix/X${number}`;
  if (host === '' || host === 'unix') return [{ path: `\0${path}` }, { path }];
  const port = X_TCP_PORT + Number(number);
  return port < 2 ** 16 ? [{ host, port }] : [];
}

function greet(socket: Socket, request: Buffer): Promise<'absent' | 'silent' | 'answered'> {
  return new Promise((resolve) => {
    let isConnected = false;
    socket.once('connect', () => {
      isConnected = true;
      socket.write(request);
    });
    socket.once('data', () => resolve('answered'));
    // To hang up is an answer too: Xlib may know a way in that we do not.
    socket.once('close', () => resolve(isConnected ? 'answered' : 'absent'));
    socket.on('error', () => {});
    socket.setTimeout(TIMEOUT_MS, () => resolve('silent'));
  });
}

/**
 * Gives the result of `open` if a server answers at a display such as `:0` or `localhost:10.0`, and
 * else false. Our connection lasts until then, since a server resets when its last client leaves.
 */
export async function tryDisplay(
  display: string | undefined,
  open: () => boolean,
): Promise<boolean> {
  const match = /^(.*):(\d{1,5})(?:\.\d+)?$/.exec(display ?? '');
  if (!match) return false;
  const [, host, number] = match;
  const request = setupRequest(THIS_MACHINE.includes(host) ? findCookie(number) : undefined);
  for (const address of addresses(host, number)) {
    const socket = connect(address);
    try {
      const outcome = await greet(socket, request);
      if (outcome !== 'absent') return outcome === 'answered' && open();
    } finally {
      socket.destroy();
    }
  }
  return false;
}
