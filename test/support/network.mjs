import dgram from 'node:dgram';
import dns from 'node:dns';
import { readdirSync, readlinkSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';

const lookUps = (owner) =>
  Object.getOwnPropertyNames(owner)
    .filter((name) => /^(lookup|resolve|reverse)/.test(name))
    .map((name) => [owner, name]);

/** HTTP, TLS and WebSocket all go through these. */
const WAYS_OUT = [
  [globalThis, 'fetch'],
  [net.Socket.prototype, 'connect'],
  [net.Server.prototype, 'listen'],
  ...['bind', 'connect', 'send'].map((name) => [dgram.Socket.prototype, name]),
  ...[dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype].flatMap(lookUps),
];

/** Replaces each way to the network by one that tells `record` and throws. Returns the function that undoes it. */
export function recordNetwork(record) {
  const originals = WAYS_OUT.map(([owner, name]) => owner[name]);
  const put = (make) => {
    WAYS_OUT.forEach(([owner, name], at) => (owner[name] = make(name, at)));
    syncBuiltinESMExports();
  };
  put((name) => () => {
    record(name);
    throw new Error(`The test refuses ${name}.`);
  });
  return () => put((_, at) => originals[at]);
}

/** This process's sockets, also those of native code and other threads. Only Linux lists them. */
export function openSockets() {
  if (process.platform !== 'linux') return [];
  return readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      const target = readlinkSync(`/proc/self/fd/${descriptor}`);
      return target.startsWith('socket:') ? [target] : [];
    } catch {
      return [];
    }
  });
}
