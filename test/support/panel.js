// A control processor on a real TCP connection.
const { once } = require('node:events');
const net = require('node:net');

const isAnswer = (line) => /^(OK|ERROR) /.test(line);

async function freeTcpPort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

class Panel {
  bytes = Buffer.alloc(0);
  #answered = 0;

  /** `wait` resolves once the function that it is given returns something truthy. */
  constructor(port, wait, options = {}) {
    this.wait = wait;
    this.socket = net.connect({ port, host: '127.0.0.1', noDelay: true, ...options });
    this.socket.on('data', (chunk) => (this.bytes = Buffer.concat([this.bytes, chunk])));
    this.socket.on('error', (error) => (this.error = error));
  }

  get lines() {
    return this.bytes.toString().split('\r\n').slice(0, -1);
  }

  async answers(count) {
    const fresh = () => this.lines.filter(isAnswer).slice(this.#answered);
    await this.#until(() => fresh().length >= count, `${count} answers`);
    const answers = fresh();
    this.#answered += answers.length;
    return answers;
  }

  /** Sends the data as it is, and gives the next answers. */
  send(data, count = 1) {
    this.socket.write(data);
    return this.answers(count);
  }

  async ask(command) {
    return (await this.send(`${command}\r`)).join('\n');
  }

  /** The lines of a STATUS. */
  async status() {
    await this.ask('STATUS');
    const lines = this.lines.slice(0, this.lines.lastIndexOf('OK STATUS'));
    return lines.slice(lines.findLastIndex((line) => line.startsWith('ONLINE')));
  }

  /** Waits for lines that follow what `cause` does, and gives all that have. */
  async hears(cause, ...expected) {
    const from = this.lines.length;
    await cause();
    await this.#until(() => expected.every((line) => this.lines.includes(line, from)), expected.join());
    return this.lines.slice(from);
  }

  closed() {
    return this.#until(() => this.socket.destroyed, 'the end of the connection');
  }

  async #until(check, what) {
    try {
      await this.wait(check);
    } catch (cause) {
      throw new Error(`Waited in vain for ${what}, after:\n${this.lines.slice(-40).join('\n')}`, { cause });
    }
  }
}

module.exports = { Panel, freeTcpPort };
