// The fixture is a file as version 1 wrote it. It must never be changed to suit the code.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { toMemory } = require('../../../../lib/site/storage/mapping');
const { SiteStore } = require('../../../../lib/site/storage/store');
const { modelOf } = require('../fakes');
const { mutesOf, onSite, siteOf, useCampus } = require('../../../support/campus');

const TEXT = fs.readFileSync(path.join(__dirname, '../../../fixtures/site-memory-1.json'), 'utf8');
const WRITTEN_AT = 1_797_912_420_000;

describe("a site's memory of format 1", () => {
  const { time, room, start, inUserDir } = useCampus();

  function install(text) {
    const folder = inUserDir('speechline', 'site');
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'site.json'), text);
    return folder;
  }

  /** The parts of `actual` that `expected` has too. */
  function partOf(actual, expected) {
    if (Array.isArray(expected)) return actual.map((item, index) => partOf(item, expected[index]));
    if (typeof expected !== 'object' || expected === null) return actual;
    return Object.fromEntries(Object.keys(expected).map((key) => [key, partOf(actual[key], expected[key])]));
  }

  it('is read whole', () => {
    time.stepClock(WRITTEN_AT - Date.now());
    const model = modelOf();
    new SiteStore(model, { folder: install(TEXT), readOnly: true }, { warn: assert.fail });
    const { devices, transmitters, forgottenTransmitters, holds, notes, problems } = JSON.parse(TEXT);
    const expected = { devices, transmitters, forgottenTransmitters, holds, notes };
    expected.problems = problems.map(({ id, since }) => ({ key: id, since }));
    assert.deepEqual(partOf(toMemory(model), expected), expected);
  });

  it('is kept as it was, for going back to the release that wrote it', async () => {
    const folder = install(TEXT);
    await start([siteOf([await room('Aula')]), onSite('mics', 'transmitter')]);
    await time.advance(1000);
    const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
    assert.equal(read('site.format-1.json'), TEXT);
    assert.equal(JSON.parse(read('site.json')).format, 2);
  });

  it('gives a site its devices, transmitters, hold, problems and notes, with nothing answering', async () => {
    const unit = (number) => ({
      receiver: { serial: `120000000${number}` },
      charger: { serial: `140000000${number}` },
    });
    const rooms = [await room('Aula', unit(1)), await room('Foyer', unit(2))];
    const devices = rooms.flatMap(({ receiver, charger }) => [receiver, charger]);
    for (const device of devices) device.powerOff();
    // The file is brought to this test's ports and clock.
    const shift = Date.now() - WRITTEN_AT;
    const moved = TEXT.replace(/\b\d{13}\b|\b461[6-9]\b/g, (number) =>
      number.length === 13 ? Number(number) + shift : devices[number - 4616].port,
    );
    install(moved);
    const flow = await start([
      siteOf(rooms, { devices: '1200000003, Annex' }),
      onSite('fire', 'mute', { name: 'Fire', rooms: 'Aula' }),
      onSite('paging', 'mute', { rooms: 'Foyer' }),
      onSite('alerts', 'alert', { offlineMinutes: 60 }),
    ]);
    const { view } = flow.site();
    const stored = JSON.parse(moved);

    assert.deepEqual(view.rooms(), ['Annex', 'Aula', 'Foyer']);
    assert.deepEqual(
      view.devices().map(({ name }) => name),
      ['1200000003', 'AULA-CHG', 'AULA-RX', 'FOYER-CHG', 'FOYER-RX'],
    );
    assert.deepEqual(
      view
        .transmitters()
        .map(({ ipei }) => ipei)
        .sort(),
      stored.transmitters.map(({ ipei }) => ipei).sort(),
    );
    assert.equal(view.transmitter('049d19c8a1').battery, 9);
    assert.deepEqual(
      view.holds().map(({ name }) => name),
      ['Fire'],
    );
    const problems = view.problemsByKey();
    for (const { id, since } of stored.problems) assert.equal(Date.parse(problems.get(id)?.since), since, id);
    await time.advance(30_000);
    const alerted = flow.output('alerts').all.flatMap((alert) => alert.problems.map(({ kind }) => kind));
    assert.deepEqual(alerted, ['not-muted']);

    for (const { receiver } of rooms) {
      for (const channel of [1, 2, 3, 4]) receiver.set(`/rx${channel}/mute_state`, true);
      receiver.powerOn();
    }
    await time.within(30_000, () => view.count('receivers').online === 2 && view.holds()[0].ok);
    await flow.ask('fire', { payload: false });
    await flow.ask('paging', { payload: false });
    assert.deepEqual(rooms.map(mutesOf), [
      [false, true, false, false],
      [false, true, true, true],
    ]);
  });
});
