// What the board's tests share: a campus whose HTTP routes are served on a free port, and a client for them.
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const helper = require('node-red-node-test-helper');
const { createNodeApi } = require('@node-red/registry/lib/util');
const { onSite, useCampus } = require('../../../support/campus');

/** Stands in for the built page, which the system tests cover. */
const PAGE = '<style>p{}</style><script>0</script>';
const BOARD = onSite('board', 'board', { control: true });

/** Call it in a `describe`. */
function useWeb() {
  const campus = useCampus();
  const { time } = campus;
  let server;

  beforeEach(async () => {
    time.replace(fs, 'readFileSync', (read) => (path, ...rest) => {
      return String(path).endsWith('page.html') ? PAGE : read(path, ...rest);
    });
    server = http.createServer((request, response) => createNodeApi({}).httpNode(request, response));
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });
  afterEach(() => server.close().closeAllConnections());

  /** Gives an answer at once, which fills in as it arrives. */
  function begin(path, options = {}) {
    const answer = { text: '', ended: false };
    const { port } = server.address();
    const request = http.request({ host: '127.0.0.1', port, path, agent: false, ...options }, (response) => {
      Object.assign(answer, { status: response.statusCode, headers: response.headers });
      response.setEncoding('utf8').on('data', (text) => (answer.text += text));
    });
    request.on('error', (error) => (answer.error = error));
    request.on('close', () => (answer.ended = true)).end();
    answer.leave = () => request.destroy();
    return answer;
  }

  async function finish(answer) {
    await time.within(60_000, () => answer.ended);
    return { ...answer, body: answer.text.startsWith('{') ? JSON.parse(answer.text) : undefined };
  }

  /** Opens the stream as the page does, and waits for its first whole update. */
  async function watch(query = '', path = '/microphones') {
    const stream = begin(`${path}/events${query}`);
    stream.updates = () =>
      [...stream.text.matchAll(/^data: (\{.*)\n\n/gm)].map(([, json]) => JSON.parse(json));
    stream.all = (type) => {
      const facts = Object.assign({}, ...stream.updates().map((update) => update.facts));
      return Object.values(facts).filter((each) => each?.type === type);
    };
    await time.within(60_000, () => stream.ended || stream.updates().some(({ more }) => !more));
    return stream;
  }

  const request = (path, options) => finish(begin(path, options));
  const command = (query, headers = {}) =>
    request(`/microphones/command?${new URLSearchParams(query)}`, { method: 'POST', headers });
  return {
    ...campus,
    begin,
    finish,
    request,
    command,
    watch,
    withSettings: (settings) => helper.settings({ userDir: campus.inUserDir(), ...settings }),
    host: () => `127.0.0.1:${server.address().port}`,
  };
}

module.exports = { BOARD, useWeb };
