const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const { eventually, nodeNamed, startReleasedFlow } = require('../../support/examples');

const RECEIVER = 'Simulated receiver';
const isAnswer = (line) => /^(OK|ERROR) /.test(line);

/** A control processor. */
class Panel {
  text = '';
  #answered = 0;

  constructor(port, localAddress) {
    this.socket = net.connect({ port, host: '127.0.0.1', localAddress, noDelay: true });
    this.socket.setEncoding('latin1').on('data', (text) => (this.text += text));
    this.socket.on('error', (error) => (this.error = error));
  }

  get lines() {
    return this.text.split('\r\n').slice(0, -1);
  }

  /** Sends the text as it is, and gives the next answers. */
  async send(text, count = 1) {
    this.socket.write(text);
    const answers = () => this.lines.filter(isAnswer).slice(this.#answered);
    await eventually(
      () => answers().length >= count,
      () => `${count} answers in ${this.text}`,
    );
    const fresh = answers();
    this.#answered += fresh.length;
    return fresh;
  }

  async ask(command) {
    return (await this.send(`${command}\r`)).join('\n');
  }

  /** The lines of a STATUS. Batteries drain, so their level is left out. */
  async status() {
    await this.ask('STATUS');
    const lines = this.lines.slice(0, this.lines.lastIndexOf('OK STATUS'));
    const start = lines.findLastIndex((line) => line.startsWith('ONLINE'));
    return lines.slice(start).map((line) => line.replace(/^(BATTERY \d) \d+$/, '$1 n'));
  }

  /** Waits for lines that follow what `cause` does. */
  async hears(cause, ...expected) {
    const from = this.lines.length;
    await cause();
    await eventually(
      () => expected.every((line) => this.lines.includes(line, from)),
      () => `${expected} in ${this.lines.slice(from)}`,
    );
  }
}

describe('the released flow "Room control over TCP"', function () {
  this.timeout(120_000);
  let example;
  const panels = [];

  function connect(localAddress) {
    panels.push(new Panel(example.port(4590), localAddress));
    return panels.at(-1);
  }

  function running(prepare) {
    before(async () => {
      example = await startReleasedFlow('Room control over TCP', { prepare });
      await example.nodeRed.waitForLog(/listening on port/);
      const panel = connect();
      await eventually(async () => {
        const status = await panel.status();
        return status.includes('GAIN 1 0') && status.includes('LINK 1 ON');
      });
    });
    afterEach(() => panels.splice(0).forEach(({ socket }) => socket.destroy()));
    after(() => example?.stop());
  }

  describe('with an MCR', () => {
    running();

    it('mutes, unmutes and toggles one channel or all', async () => {
      const [panel, receiver] = [connect(), example.device(RECEIVER)];
      const mutes = () => Promise.all([1, 2, 3, 4].map((rx) => receiver.get(`/rx${rx}/mute_state`)));
      assert.equal(await panel.ask('MUTE 1 ON'), 'OK MUTE 1 ON');
      assert.equal(await panel.ask('MUTE 3 TOGGLE'), 'OK MUTE 3 ON');
      assert.deepEqual(await mutes(), [true, false, true, false]);
      assert.equal(await panel.ask('MUTE 1 OFF'), 'OK MUTE 1 OFF');
      assert.equal(await panel.ask('MUTE ALL ON'), 'OK MUTE ALL ON');
      assert.deepEqual(await mutes(), [true, true, true, true]);
      assert.equal(await panel.ask('MUTE ALL OFF'), 'OK MUTE ALL OFF');
      assert.deepEqual(await mutes(), [false, false, false, false]);
    });

    it('sets the gain in decibels, however they are written', async () => {
      const panel = connect();
      const spellings = { '-6': -6, '+6': 6, 12: 12, '-12.0': -12, '-18dB': -18, '-24 db': -24, '-0': 0 };
      for (const [text, decibels] of Object.entries(spellings)) {
        assert.equal(await panel.ask(`GAIN 2 ${text}`), `OK GAIN 2 ${decibels}`);
        assert.equal(await example.device(RECEIVER).get('/audio/rx2/gain'), decibels);
      }
    });

    it('has the commands before it in a STATUS', async () => {
      const panel = connect();
      await panel.send('MUTE 4 ON\rGAIN 4 6\rSTATUS\r', 3);
      const status = panel.lines.slice(panel.lines.indexOf('ONLINE ON'), panel.lines.indexOf('OK STATUS'));
      assert.equal(status.length, 17, panel.text);
      for (const line of ['MUTE 4 ON', 'GAIN 4 6', 'LINK 4 ON']) assert.ok(status.includes(line), panel.text);
    });

    it('takes any line end and letter case, and answers joined lines in order', async () => {
      const text = 'mute 1 on\r  Gain\t01  6 \nnonsense\r\n\r\nMUTE 1 0\r\0status\n';
      assert.deepEqual(await connect().send(text, 5), [
        'OK MUTE 1 ON',
        'OK GAIN 1 6',
        'ERROR SYNTAX The commands are MUTE, GAIN and STATUS.',
        'OK MUTE 1 OFF',
        'OK STATUS',
      ]);
    });

    it("keeps each client's unfinished line and answers apart, and gives feedback to all", async () => {
      const [left, right] = [connect(), connect()];
      for (const [panel, piece] of [
        [left, 'MU'],
        [right, 'GAIN 3'],
        [left, 'TE 2 O'],
        [right, ' -1'],
      ]) {
        panel.socket.write(piece);
        await sleep(30);
      }
      await right.hears(async () => assert.deepEqual(await left.send('N\r'), ['OK MUTE 2 ON']), 'MUTE 2 ON');
      await left.hears(
        async () => assert.deepEqual(await right.send('2\r'), ['OK GAIN 3 -12']),
        'GAIN 3 -12',
      );
      assert.deepEqual(await left.send('\nSTATUS\r'), ['OK STATUS']);
    });

    it('gives feedback to a client that has sent nothing', async () => {
      const panel = connect();
      await once(panel.socket, 'connect');
      await panel.hears(() => example.click('Switch transmitter 1 off'), 'LINK 1 OFF', 'BATTERY 1 UNKNOWN');
      const fresh = { action: 'link', channel: 1, payload: { battery: 55 } };
      await panel.hears(() => example.simulate(RECEIVER, fresh), 'LINK 1 ON', 'BATTERY 1 55');
      await panel.hears(() => example.device(RECEIVER).set('/audio/rx1/gain', -24), 'GAIN 1 -24');
    });

    it('refuses bad commands and stays usable', async () => {
      const panel = connect();
      const bad = ['MUTE', 'MUTE 1', 'MUTE 0 ON', 'MUTE 5 ON', 'MUTE * ON', 'MUTE 1 ON NOW', 'MUTE 1 LOUD'];
      for (const command of [...bad, 'GAIN 1', 'GAIN ALL 0', 'GAIN 1 LOUD', 'STATUS 1', '\xff\x1b[A']) {
        assert.match(await panel.ask(command), /^ERROR SYNTAX [ -~]+$/, command);
      }
      for (const command of ['GAIN 1 -5', 'GAIN 1 99'])
        assert.match(await panel.ask(command), /^ERROR RANGE /);
      assert.equal(await panel.ask('MUTE 1 OFF'), 'OK MUTE 1 OFF');
    });

    it('refuses a line that is too long as a whole, and hangs up on a flood', async () => {
      const panel = connect();
      assert.deepEqual(await panel.send(`MUTE 1 ON${' '.repeat(1_000_000)}X\rMUTE 1 OFF\r`, 2), [
        'ERROR SYNTAX The line is too long.',
        'OK MUTE 1 OFF',
      ]);
      panel.socket.write('STATUS\r'.repeat(5000));
      await eventually(() => panel.socket.destroyed);
      assert.equal(await connect().ask('STATUS'), 'OK STATUS');
    });

    it('runs the commands of a client that hangs up at once', async () => {
      const watcher = connect();
      await watcher.ask('MUTE ALL OFF');
      await watcher.hears(() => connect().socket.end('MUTE 1 ON\rMUTE 2 ON\r'), 'MUTE 1 ON', 'MUTE 2 ON');
    });

    it('serves again after a deploy, which unmutes nothing', async () => {
      await connect().ask('MUTE ALL ON');
      const from = example.nodeRed.log.length;
      await example.redeploy({ keepSimulators: true });
      await example.nodeRed.waitForLog(/\] listening on port/, { from });
      await example.waitForStatus('Microphones', 'ssc-microphone', /muted/);
      const panel = connect();
      assert.ok((await panel.status()).includes('MUTE 1 ON'));
      await panel.hears(() => example.device(RECEIVER).set('/rx2/mute_state', false), 'MUTE 2 OFF');
      assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), true);
    });

    it('fails a backlog while the receiver is away, and never runs it later', async () => {
      const panel = connect();
      await panel.ask('MUTE ALL ON');
      await panel.hears(() => example.click('Unplug the receiver'), 'ONLINE OFF');
      const answers = await panel.send('MUTE 1 OFF\r'.repeat(50), 50);
      assert.ok(
        answers.every((line) => line.startsWith('ERROR TIMEOUT ')),
        panel.text,
      );
      assert.equal((await panel.status())[0], 'ONLINE OFF');
      await panel.hears(() => example.click('Plug the receiver in'), 'ONLINE ON');
      assert.equal(await panel.ask('GAIN 1 0'), 'OK GAIN 1 0');
      assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), true);
    });
  });

  describe('with a rack receiver and a list of allowed clients', () => {
    running((flows) => {
      nodeNamed(flows, RECEIVER).model = 'rack';
      flows[0].env.find(({ name }) => name === 'ALLOWED_CLIENTS').value = '127.0.0.3, 127.0.0.1';
    });

    it('speaks decibels, although the rack counts steps', async () => {
      const [panel, receiver] = [connect(), example.device(RECEIVER)];
      for (const [step, decibels] of [-24, -18, -12, -6, 0, 6, 12].entries()) {
        assert.equal(await panel.ask(`GAIN 1 ${decibels}`), `OK GAIN 1 ${decibels}`);
        assert.equal(await receiver.get('/audio/out1/gain_db'), step);
      }
      await panel.hears(() => receiver.set('/audio/out1/gain_db', 3), 'GAIN 1 -6');
      assert.equal(await panel.ask('MUTE ALL ON'), 'OK MUTE ALL ON');
      assert.deepEqual(await panel.status(), [
        'ONLINE ON',
        'BATTERY 1 n',
        'GAIN 1 -6',
        'LINK 1 ON',
        'MUTE 1 ON',
      ]);
    });

    it('refuses a channel that the rack lacks', async () => {
      const panel = connect();
      await panel.ask('GAIN 1 0');
      for (const command of ['GAIN 2 12', 'MUTE 2 ON'])
        assert.match(await panel.ask(command), /^ERROR REFUSED /);
      assert.equal(await example.device(RECEIVER).get('/audio/out1/gain_db'), 4);
    });

    it('hangs up on a client that is not listed', async () => {
      await connect().ask('MUTE 1 ON');
      const stranger = connect('127.0.0.2');
      stranger.socket.write('MUTE 1 OFF\r');
      await eventually(() => stranger.socket.destroyed);
      await example.nodeRed.waitForLog(/127\.0\.0\.2 is not in ALLOWED_CLIENTS/);
      assert.equal(stranger.text, '');
      assert.ok((await connect('127.0.0.3').status()).includes('MUTE 1 ON'));
    });
  });
});
