// Network namespaces joined by veth pairs: several hosts on one machine, cut off from every real network.
const { execFileSync } = require('node:child_process');

let made = 0;

function ip(...args) {
  try {
    return execFileSync('ip', args, { encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`This test needs root and iproute2. "ip ${args.join(' ')}" failed: ${error.message}`, {
      cause: error,
    });
  }
}

/** A host with nothing but loopback, until it is connected to another. */
class Namespace {
  name = `speechline-${process.pid}-${++made}`;
  /** Put before a command to run it on this host. */
  prefix = ['ip', 'netns', 'exec', this.name];

  constructor() {
    ip('netns', 'add', this.name);
    this.ip('link set lo up');
  }

  /** Runs an `ip` command on this host, such as `link set lan down`. */
  ip(command) {
    return ip('-n', this.name, ...command.split(' '));
  }

  /**
   * Lays a cable, whose interface has this name at both ends. IPv6 addresses are usable at once, and there
   * are none but those given.
   */
  connect(other, name, ownAddresses, otherAddresses) {
    this.ip(`link add ${name} type veth peer name ${name} netns ${other.name}`);
    this.#configure(name, ownAddresses);
    other.#configure(name, otherAddresses);
  }

  remove() {
    ip('netns', 'delete', this.name);
  }

  #configure(name, addresses) {
    this.ip(`link set ${name} addrgenmode none`);
    for (const address of addresses) {
      this.ip(`address add ${address} dev ${name}${address.includes(':') ? ' nodad' : ''}`);
    }
    this.ip(`link set ${name} up`);
  }
}

module.exports = { Namespace };
