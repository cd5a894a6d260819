// Preloaded into codegen and analysis, so that no release of the convex CLI, and no module that it pushes, can reach
// a deployment or telemetry. CONVEX_COMPAT_PORT opens one port on loopback.
// Plain JavaScript, since stripping types would add a fifth to each run of the CLI.
const dgram = require("node:dgram");
const dns = require("node:dns");
const { syncBuiltinESMExports } = require("node:module");
const net = require("node:net");

const openPort = process.env.CONVEX_COMPAT_PORT;
const refusal = () => new Error("convex-compat runs codegen without a network.");

/** @param {unknown[]} args */
function isOpen([first, second]) {
  // net.connect hands its arguments over as one array.
  const target = Array.isArray(first) ? first[0] : first;
  const { host, port, path } = typeof target === "object" ? target : { host: second, port: target, path: undefined };
  return !path && host === "127.0.0.1" && String(port) === openPort;
}

const connect = net.Socket.prototype.connect;
/** @param {unknown[]} args */
net.Socket.prototype.connect = function guarded(...args) {
  if (isOpen(args)) return Reflect.apply(connect, this, args);
  process.nextTick(() => this.destroy(refusal()));
  return this;
};

function refuse() {
  throw refusal();
}

Object.assign(dgram.Socket.prototype, { bind: refuse, connect: refuse, send: refuse });
for (const resolver of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(resolver)) {
    if (/^(lookup|resolve|reverse)/.test(name)) Object.assign(resolver, { [name]: refuse });
  }
}
syncBuiltinESMExports();
