const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const { Namespace } = require('../support/namespaces');

describe("the device form's Search", function () {
  this.timeout(240_000);
  let host;

  before(() => (host = new Namespace()));
  after(() => host?.remove());

  // Search sends mDNS on every interface, so Node-RED and the browser both run where there is only loopback.
  it('lists devices by room, filters them, and fills in the form', async () => {
    const [command, ...args] = host.prefix;
    const scenario = ['--require', 'tsx/cjs', require.resolve('../support/search-scenario')];
    const { stdout } = await promisify(execFile)(command, [...args, process.execPath, ...scenario]);
    assert.deepEqual(JSON.parse(stdout), {
      rows: [
        ['Aula', '<img src=x onerror=alert(1)>', 'SL MCR 4 DW', '127.0.0.1:4545'],
        ['Büro', 'Twin', 'CHG 2N', '127.0.0.1:4546'],
        ['Büro 2', 'Twin', 'SL Rack Receiver DW', '127.0.0.1:4547'],
      ],
      rooms: ['Aula', 'Büro', 'Büro 2', 'Room 1', 'Room 9', 'Room 10', 'Stage', ''],
      filtered: {
        nowhere: [],
        'room 1': ['Room 1', 'Room 10'],
        twin: ['Büro', 'Büro 2'],
        S4549: ['Room 10'],
        'chg buro': ['Büro'],
      },
      filled: [
        ['<img src=x onerror=alert(1)>', '127.0.0.1', '4545', 'S4545'],
        // A name that two devices share would give both the same topics.
        ['', '127.0.0.1', '4546', 'S4546'],
      ],
    });
  });
});
