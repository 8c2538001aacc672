const assert = require('node:assert/strict');
const { adminAuth, logIn } = require('./admin/users');
const { Editor, MARKUP, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { eventually } = require('../support/examples');
const { hostOf, rangeOf, startRooms, stopRooms } = require('../support/many-rooms');
const { startNodeRed } = require('../support/node-red-process');

const ROUTE = 'ssc-speechline/sites/site';

describe('the forms of a site with 240 devices, and of its nodes', function () {
  this.timeout(240_000);
  let browser, nodeRed, editor, rooms, admin, site;
  const ALARM = { id: 'alarm', type: 'ssc-mute', name: 'Fire', site: 'site' };
  const TRIGGER = { id: 'go', type: 'inject', payload: 'true', payloadType: 'bool', wires: [['alarm']] };

  const deploy = (nodes) => nodeRed.deploy(onTab(nodes), 'full', admin);
  const post = (route, body, headers = admin) => nodeRed.request(route, { method: 'POST', body, headers });
  const overview = async () => (await nodeRed.request(`${ROUTE}/overview`, { headers: admin })).body;
  const rows = (list) => editor.form.locator(`#ssc-site-${list} .ssc-row`);
  const press = (place, name) => place.getByRole('button', { name }).click();
  const isMuted = (room) => room.receiver.get('/rx1/mute_state');

  async function open(id, username = 'admin', locale = 'en-US') {
    const [, token] = (await logIn(nodeRed, username)).Authorization.split(' ');
    editor = await Editor.open(browser, `${nodeRed.url}?access_token=${token}`, { locale });
    await editor.edit(id, 'ssc-site');
  }

  async function filter(tab, text) {
    await editor.form.locator(`#ssc-tab-${tab}`).click();
    await editor.form.locator('#ssc-site-filter').fill(text);
    return rows(tab);
  }

  before(async () => {
    rooms = await startRooms(120, { record: true });
    rooms[4].receiver.set('/device/name', MARKUP);
    const devices = `Host\tRoom\n${hostOf(rooms[0].charger)}\tRoom 1`;
    site = { id: 'site', type: 'ssc-site', mdns: false, hosts: rooms.map(rangeOf).join(' '), devices };
    browser = await launchBrowser();
    nodeRed = await startNodeRed({ settings: { httpAdminRoot: '/red', adminAuth } });
    admin = await logIn(nodeRed, 'admin');
    await deploy([site, ALARM, TRIGGER]);
    await eventually(async () => (await overview()).transmitters.length === 480);
    rooms[0].charger.powerOff();
    rooms[99].charger.powerOff();
    rooms[4].switchOff(2);
  });
  afterEach(async () => {
    await editor?.close();
    editor = undefined;
  });
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), stopRooms(rooms)]));

  it('shows at once what it makes of a pasted list, and that a new site is not deployed', async () => {
    await open('_ADD_');
    await editor.sees('This site is not deployed.');
    const lines = ['Campus', 'IP\tRaum', '', `127.0.0.1\t${MARKUP}`, '1.45E+09\tFoyer', `${MARKUP}\tAula`];
    await editor.field('devices').fill([...lines, '1454100930\tFoyer', '${RACK}\tAula'].join('\n'));
    await editor.sees('2 devices · 2 rooms · 2 entries are left out');
    await editor.sees('Lines 1, 2 are taken as titles or headers.');
    await editor.sees(/Line 5 "1.45E\+09" is a number that the spreadsheet has rounded/);
    await editor.sees(`Line 6 "${MARKUP}" is neither`);
    await editor.sees(MARKUP, '.ssc-pasted-table');
    await press(editor.form, 'Line 5');
    const selected = ({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd);
    assert.equal(await editor.field('devices').evaluate(selected), lines[4]);
    await editor
      .field('devices')
      .fill('Serial,Room,IP,Asset tag\n1454100930,Aula,127.0.0.1,7\n1454100931,Foyer,DHCP');
    await editor.sees('Columns used: Serial (device), Room (room), IP (device).');
    await editor.sees('Columns skipped: Asset tag.');
    await editor.sees('Line 3 "DHCP" is not used.');
    await editor.sees('S/N 1454100930 · 127.0.0.1', '.ssc-pasted-table');
    await editor.field('devices').fill('Room,IP,Receiver B\nAula,127.0.0.1,127.0.0.3\n,127.0.0.2,');
    await editor.sees('Lines without a room: 3.');
    await editor.sees('Line 2 "127.0.0.3" may be a further device');
    await editor.field('ignore').fill('54100930');
    await editor.sees('"54100930" cannot be used.');

    const tooMany = Array.from({ length: 4097 }, (_, index) => `127.0.0.1:${index + 1}`).join('\n');
    await editor.field('devices').evaluate((area, text) => {
      area.value = text;
      area.dispatchEvent(new Event('input'));
      area.dispatchEvent(new Event('change'));
    }, tooMany);
    await editor.sees('a site takes 4,096 devices at most');
    assert.match(await editor.field('devices').getAttribute('class'), /input-error/);
  });

  it('lists what is offline first, filters, identifies and forgets', async () => {
    await open('site');
    await editor.sees('238 of 240 devices answer. 2 problems.');
    const all = await filter('devices', '');
    assert.equal(await all.count(), 240);
    assert.match(await all.nth(1).innerText(), /^Room 100\s.*offline\s+since /s);
    assert.equal(await (await filter('problems', '')).count(), 2);
    assert.equal(await (await filter('transmitters', 'room 77')).count(), 4);

    const fifth = await filter('devices', rooms[4].receiver.serial);
    await press(fifth, 'Identify');
    await editor.sees('should be blinking');
    assert.ok(rooms[4].receiver.writes.some(({ address }) => address.includes('identif')));

    const offline = await filter('devices', 'offline');
    await press(offline.first(), 'Replace');
    await editor.form.locator('#ssc-replace-close').waitFor();
    assert.equal(await offline.first().isVisible(), false);
    await editor.form.locator('#ssc-replace-close').click();
    await press(offline.first(), 'Forget');
    await press(offline.first(), 'Yes, forget it');
    await editor.sees(/still expects .* line 2 of its devices/);
    // Chromium logs the refusal as an error.
    assert.match(editor.problems.pop(), /status of 400/);
    await press(offline.last(), 'Forget');
    await press(offline.last(), 'Yes, forget it');
    await editor.sees('238 of 239 devices answer.');

    const away = await filter('transmitters', 'room 5 · away');
    await press(away.filter({ hasText: MARKUP }), 'Forget');
    await press(away, 'Yes, forget it');
    await editor.sees('479', '#ssc-tab-transmitters');
    await editor.done();
    assert.equal(await editor.isDirty(), false);
  });

  it('shows a reader the hold and the problems, in German, but lets them do nothing', async () => {
    await post('inject/go');
    await eventually(async () => (await overview()).holds[0]?.ok);
    await open('site', 'viewer', 'de');
    await editor.sees('480 Kanäle stumm gehalten');
    assert.match(await (await filter('problems', 'Room 1')).innerText(), /antwortet nicht/);
    await filter('devices', '');
    assert.equal(await editor.form.locator('.ssc-row button:enabled').count(), 0);

    const body = { hold: 'alarm', device: rooms[2].receiver.serial };
    for (const headers of [{}, await logIn(nodeRed, 'viewer')])
      for (const action of [
        'identify',
        'forget',
        'let-go',
        'acknowledge',
        'unacknowledge',
        'pause',
        'resume',
      ])
        assert.equal((await post(`${ROUTE}/${action}`, body, headers)).status, 401);
    for (const view of ['overview', 'rooms'])
      assert.equal((await nodeRed.request(`${ROUTE}/${view}`)).status, 401);
    assert.ok(rooms.every(isMuted));
  });

  it('answers a bad request with its cause, and changes nothing', async () => {
    for (const [route, body, why] of [
      [`${ROUTE}/let-go`, {}, /needs "hold" as text/],
      [`${ROUTE}/let-go`, { hold: 'other' }, /already ended/],
      [`${ROUTE}/forget`, [], /JSON object/],
      [`${ROUTE}/forget`, { ipei: 7 }, /not an IPEI/],
      [`${ROUTE}/identify`, { device: '1' }, /no device "1"/],
      [`${ROUTE}/identify`, { device: rooms[2].receiver.serial, unit: 'all' }, /number of a channel/],
      ['ssc-speechline/sites/alarm/let-go', { hold: 'alarm' }, /not deployed/],
    ]) {
      const answer = await post(route, body);
      assert.equal(answer.status, 400);
      assert.match(answer.body.message, why);
    }
    assert.equal((await overview()).holds.length, 1);
  });

  it('ends a hold only after asking, and only once for a double click', async () => {
    await open('site');
    await press(rows('holds'), 'End hold: Fire');
    await editor.page.keyboard.press('Enter');
    assert.equal(await rows('holds').getByRole('button').count(), 1);
    assert.ok(rooms.every(isMuted));
    await press(rows('holds'), 'End hold: Fire');
    const requests = [];
    editor.page.on('request', (request) => request.method() === 'POST' && requests.push(request.url()));
    await rows('holds').getByRole('button', { name: 'Yes, end it and unmute' }).dblclick();
    await editor.sees('The hold Fire has ended. Channels unmuted: 480.');
    assert.deepEqual(requests, [`${nodeRed.url}${ROUTE}/let-go`]);
    assert.ok(!rooms.some(isMuted));
  });

  it('offers an alarm or a single mute, and warns of an alarm that cannot end', async () => {
    await open('alarm');
    await press(editor.form, /^Room 2$/);
    await editor.field('value').evaluate((input) => {
      globalThis.$(input).typedInput('type', 'bool').typedInput('value', 'true');
    });
    await editor.sees('no message can end this alarm');
    await editor.form.getByRole('radio', { name: /^Mute once/ }).check();
    assert.equal(await editor.field('limit').isVisible(), false);
    await editor.field('name').fill('');
    await editor.done();
    const { hold, label, valid } = await editor.node('alarm');
    assert.deepEqual({ hold, label, valid }, { hold: false, label: 'mute once: Room 2', valid: true });
  });

  it('says when no node uses the site, and calls none of its devices online', async () => {
    await deploy([site]);
    await open('site');
    await editor.sees('No deployed node uses this site');
    assert.equal(await (await filter('devices', 'unknown')).count(), 239);
    await deploy([{ ...site, lowBattery: 'low' }]);
    await editor.sees('"lowBattery" must be a number');
  });
});
