const assert = require('node:assert/strict');
const { startExample } = require('../../support/examples');

const RECEIVER = 'Simulated receiver';
const FORM = 'application/x-www-form-urlencoded';

describe('the example "HTTP"', function () {
  this.timeout(120_000);
  let example;

  const url = (route) => `${example.nodeRed.url}speechline${route}`;

  async function call(route, init) {
    const response = await fetch(url(route), init);
    return { status: response.status, ...(await response.json()) };
  }

  const put = (route, body, type = 'text/plain') =>
    call(route, { method: 'PUT', body, headers: { 'content-type': type } });

  before(async () => (example = await startExample('HTTP')));
  after(() => example?.stop());

  it('reads a value, a wildcard and a container', async () => {
    await example.device(RECEIVER).set('/audio/rx2/gain', 6);
    assert.deepEqual(await call('/audio/rx2/gain'), {
      status: 200,
      address: '/audio/rx2/gain',
      value: 6,
      text: '+6 dB',
    });
    assert.deepEqual(Object.keys((await call('/rx*/mute_state')).value), ['rx1', 'rx2', 'rx3', 'rx4']);
    assert.match((await call('/device/identity/')).value.device.identity.product, /^SLDW/);
  });

  it('takes the value from the query, plain text, a form or JSON', async () => {
    for (const [query, body, type, muted] of [
      ['?value=on', undefined, undefined, true],
      ['', 'OFF\n', undefined, false],
      ['', 'true', FORM, true],
      ['', 'value=0', FORM, false],
      ['', '1', FORM, true],
      ['', '{"value": false}', 'application/json', false],
      ['', 'toggle', undefined, true],
    ]) {
      const { status, value, message } = await put(`/rx1/mute_state${query}`, body, type);
      assert.deepEqual([status, value], [200, muted], `${query} ${body}: ${message}`);
      assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), muted);
    }
    assert.equal((await put('/audio/rx1/gain?value=-6dB')).value, -6);
  });

  it('keeps a plus sign that the URL or form would turn into a space', async () => {
    assert.equal((await put('/audio/rx1/gain', '+6 dB', FORM)).value, 6);
    assert.match((await put('/audio/rx1/gain?value=+6x')).message, /"\+6x" is not a number/);
  });

  it('changes nothing on a GET, a POST, or a body that names other addresses', async () => {
    await put('/rx1/mute_state', 'on');
    assert.equal((await call('/rx1/mute_state?value=false')).value, true);
    assert.equal((await fetch(url('/rx1/mute_state?value=false'), { method: 'POST' })).status, 404);
    const tree = { rx1: { mute_state: false } };
    for (const body of [tree, { value: tree }]) {
      assert.equal((await put('/rx2/name', JSON.stringify(body), 'application/json')).status, 400);
    }
    assert.equal(await example.device(RECEIVER).get('/rx1/mute_state'), true);
  });

  it('gives bad input and each refusal a fitting status', async () => {
    await example.click('Switch transmitter 1 off');
    for (const [request, status, error] of [
      [() => put('/rx1/mute_state', 'loud'), 400, 'SSC_INVALID'],
      [() => put('/rx1/mute_state'), 400, 'SSC_INVALID'],
      [() => put('/rx1/name', '', FORM), 400, 'SSC_INVALID'],
      [() => call('/rx1/a%20b'), 400, 'SSC_INVALID'],
      [() => call('/'), 400, 'SSC_INVALID'],
      [() => call('/rx9/mute_state'), 404, 'SSC_404'],
      [() => call('/mates/tx1/bat_gauge'), 409, 'SSC_424'],
      [() => put('/audio/rx1/gain', '99'), 422, 'SSC_406'],
    ]) {
      const answer = await request();
      assert.deepEqual([answer.status, answer.error], [status, error], String(request));
      assert.match(answer.message, /^Receiver/);
    }
  });

  it('answers 400 to a body that claims to be JSON and is not', async () => {
    const init = { method: 'PUT', body: '{"value":', headers: { 'content-type': 'application/json' } };
    assert.equal((await fetch(url('/rx1/mute_state'), init)).status, 400);
  });

  it('blocks disruptive writes, however they are asked for', async () => {
    for (const route of ['/device/restart', '/Device.Restart', '/*/restart', '/rx1/mute_state,device/restart']) {
      const { status, error } = await put(`${route}?allowDisruptive=true`, 'true');
      assert.deepEqual([status, error], [403, 'SSC_BLOCKED'], route);
    }
  });

  it('serves text from the device as JSON, never as a page or a script', async () => {
    const payload = '<img src=x onerror=alert(1)>';
    await example.simulate(RECEIVER, { topic: '/device/name', payload });
    const response = await fetch(url('/device/name?callback=steal'));
    assert.equal(response.headers.get('content-type'), 'application/json; charset=utf-8');
    assert.equal(response.headers.get('x-content-type-options'), 'nosniff');
    assert.equal((await response.json()).value, payload);
  });

  it('answers 504 while the receiver is silent', async () => {
    await example.click('Unplug the receiver');
    for (const answer of await Promise.all([call('/rx1/mute_state'), put('/rx1/mute_state', 'on')])) {
      assert.deepEqual([answer.status, answer.error], [504, 'SSC_TIMEOUT']);
    }
  });
});
