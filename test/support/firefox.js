// Headless Firefox, driven by WebDriver BiDi. Playwright needs a command that Firefox ESR does not have.
// Firefox calls its makers' hosts by itself, so start it only inside a network namespace.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const os = require('node:os');
const path = require('node:path');
const { eventually } = require('./examples');

const WebSocket = createRequire(require.resolve('node-red'))('ws');

/** WebDriver's codes for keys. */
const KEYS = { Enter: '\uE007', Escape: '\uE00C' };

class Tab {
  constructor(send, context) {
    this.send = send;
    this.context = context;
  }

  /** Runs a function in the page. Its arguments and its result are JSON. */
  async evaluate(run, ...args) {
    const expression = `JSON.stringify((${run})(...${JSON.stringify(args)}) ?? null)`;
    const target = { context: this.context };
    const answer = await this.send('script.evaluate', { expression, target, awaitPromise: false });
    if (answer.type !== 'success') throw new Error(answer.exceptionDetails.text);
    return JSON.parse(answer.result.value);
  }

  /** Waits for the text of the first such element to match, with its whitespace collapsed. */
  async reads(selector, pattern) {
    const read = (css) => globalThis.document.querySelector(css)?.innerText.replace(/\s+/g, ' ').trim();
    let text;
    await eventually(
      async () => pattern.test((text = (await this.evaluate(read, selector)) ?? '')),
      () => `${selector} to show ${pattern}, not "${text}"`,
    );
  }

  /** Clicks with the mouse, once there is such an element and it is not disabled. */
  async click(selector, times = 1) {
    const centreOf = (css) => {
      const element = globalThis.document.querySelector(`${css}:not([aria-disabled=true])`);
      element?.scrollIntoView({ block: 'nearest' });
      const box = element?.getBoundingClientRect();
      return box && { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2) };
    };
    const place = await eventually(
      () => this.evaluate(centreOf, selector),
      () => selector,
    );
    const click = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
    await this.#perform('pointer', [{ type: 'pointerMove', ...place }, ...Array(times).fill(click).flat()]);
  }

  type(text) {
    const strokes = [...text].flatMap((value) => ['keyDown', 'keyUp'].map((type) => ({ type, value })));
    return this.#perform('key', strokes);
  }

  /** A second `keyDown` is a repeat. */
  key(type, value) {
    return this.#perform('key', [{ type, value }]);
  }

  #perform(type, actions) {
    return this.send('input.performActions', {
      context: this.context,
      actions: [{ type, id: type, actions }],
    });
  }
}

function addressOf(firefox) {
  let log = '';
  return new Promise((resolve, reject) => {
    firefox.stderr.on('data', (text) => {
      const [, address] = /listening on (ws:\S+)\s/.exec((log += text)) ?? [];
      if (address) resolve(address);
    });
    firefox.on('error', (cause) => {
      reject(new Error('Firefox is needed. Install firefox-esr, or set FIREFOX to the program.', { cause }));
    });
    firefox.on('close', () => reject(new Error(`Firefox stopped:\n${log}`)));
  });
}

/** `problems` collects console errors and uncaught exceptions. */
async function launchFirefox() {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-firefox-'));
  const args = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port', '0'];
  const firefox = spawn(process.env.FIREFOX ?? 'firefox-esr', args, {
    env: { ...process.env, HOME: profile, LANG: 'C.UTF-8' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  firefox.on('close', () => fs.rmSync(profile, { recursive: true, force: true, maxRetries: 5 }));
  const socket = new WebSocket(`${await addressOf(firefox)}/session`);
  const [waiting, problems] = [[], []];
  socket.on('message', (text) => {
    const message = JSON.parse(text);
    if (message.type !== 'event') waiting[message.id](message);
    else if (message.params.level === 'error') problems.push(message.params.text);
  });
  async function send(method, params) {
    socket.send(JSON.stringify({ id: waiting.length, method, params }));
    const { type, result, message } = await new Promise((resolve) => waiting.push(resolve));
    if (type !== 'success') throw new Error(`${method}: ${message}`);
    return result;
  }
  await once(socket, 'open');
  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });
  return {
    problems,
    async open(url, { background = false } = {}) {
      const { context } = await send('browsingContext.create', { type: 'tab', background });
      await send('browsingContext.navigate', { context, url, wait: 'complete' });
      return new Tab(send, context);
    },
    close: () => Promise.all([send('browser.close', {}), once(firefox, 'close')]),
  };
}

module.exports = { KEYS, launchFirefox };
