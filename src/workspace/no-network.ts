// Preloaded into codegen, so that no release of the convex CLI can reach a deployment or its telemetry.
import net from "node:net";

net.Socket.prototype.connect = function refuse(this: net.Socket): net.Socket {
  process.nextTick(() => this.destroy(new Error("convex-compat runs codegen without a network.")));
  return this;
};
