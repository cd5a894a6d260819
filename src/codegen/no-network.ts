// Preloaded into codegen and analysis, so that no release of the convex CLI, and no module that it pushes, can reach
// a deployment or telemetry. CONVEX_COMPAT_PORT opens one port on loopback.
import dgram from "node:dgram";
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";

const openPort = process.env.CONVEX_COMPAT_PORT;
const refusal = (): Error => new Error("convex-compat runs codegen without a network.");

function isOpen([first, second]: unknown[]): boolean {
  // net.connect hands its arguments over as one array.
  const target = Array.isArray(first) ? first[0] : first;
  const { host, port, path } = typeof target === "object" ? target : { host: second, port: target, path: undefined };
  return !path && host === "127.0.0.1" && String(port) === openPort;
}

const connect = net.Socket.prototype.connect;
net.Socket.prototype.connect = function guarded(this: net.Socket, ...args: unknown[]): net.Socket {
  if (isOpen(args)) return Reflect.apply(connect, this, args);
  process.nextTick(() => this.destroy(refusal()));
  return this;
};

function refuse(): never {
  throw refusal();
}

Object.assign(dgram.Socket.prototype, { bind: refuse, connect: refuse, send: refuse });
for (const resolver of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(resolver)) {
    if (/^(lookup|resolve|reverse)/.test(name)) Object.assign(resolver, { [name]: refuse });
  }
}
syncBuiltinESMExports();
