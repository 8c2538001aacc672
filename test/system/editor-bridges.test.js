const assert = require('node:assert/strict');
const { Editor, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { Observer, startMosquitto } = require('../support/mosquitto');
const { startNodeRed } = require('../support/node-red-process');
const { freeTcpPort } = require('../support/panel');

describe('the forms of ssc-mqtt and ssc-room-control', function () {
  this.timeout(180_000);
  const login = { username: 'av', password: 'secret' };
  let stopBroker, observer, nodeRed, browser, editor;
  const isDirty = () => editor.page.evaluate(() => globalThis.RED.nodes.dirty());
  const isValid = (id) => editor.page.evaluate((nodeId) => globalThis.RED.nodes.node(nodeId).valid, id);

  before(async () => {
    const port = await freeTcpPort();
    stopBroker = await startMosquitto(port, { login });
    observer = await Observer.connect(port, login);
    const flows = onTab([
      {
        id: 'site',
        type: 'ssc-site',
        name: 'Library',
        mdns: false,
        hosts: `127.0.0.1:${await freeTcpPort()}`,
      },
      { id: 'mqtt', type: 'ssc-mqtt', site: 'site', tls: '', url: `127.0.0.1:${port}` },
      { id: 'control', type: 'ssc-room-control', site: 'site', port: await freeTcpPort(), bind: '127.0.0.1' },
    ]);
    nodeRed = await startNodeRed({ flows });
    browser = await launchBrowser();
    editor = await Editor.open(browser, nodeRed.url);
  });

  after(async () => {
    await Promise.all([browser?.close(), observer?.close(), nodeRed?.stop()]);
    await stopBroker?.();
  });

  it('show a refused login, change nothing if untouched, and take a user and password', async () => {
    await editor.page.getByText('login refused').waitFor();
    await editor.edit('mqtt');
    assert.equal(await editor.field('prefix').getAttribute('placeholder'), 'speechline/Library');
    await editor.done();
    assert.equal(await isDirty(), false);
    await editor.edit('mqtt');
    await editor.type('user', login.username);
    await editor.type('password', login.password);
    await editor.done();
    await editor.page.click('#red-ui-header-button-deploy');
    await observer.sees('speechline/Library/status', 'online');
    assert.ok(!(await nodeRed.request('flows')).text.includes(login.password));
  });

  it('mark what the runtime would refuse', async () => {
    for (const [id, property, bad, good] of [
      ['control', 'allow', 'panel.local', '192.0.2.7, 2001:db8::/32'],
      ['mqtt', 'url', 'http://broker.example', 'mqtts://broker.example:8883'],
      ['mqtt', 'prefix', 'av/#', 'av/library'],
    ]) {
      for (const text of [bad, good]) {
        await editor.edit(id);
        await editor.field(property).fill(text);
        await editor.done();
        assert.equal(await isValid(id), text === good, text);
      }
    }
    assert.deepEqual(editor.problems, []);
  });
});
