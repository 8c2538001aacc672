const assert = require('node:assert/strict');
const { hostOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { IN_THE_CHARGER, unmuteWrites } = require('../../support/muting');

const LIST = onSite('list', 'inventory');
const range = ({ port }) => `127.0.0.1:${port}-${port + 1}`;

describe('mute in the charger, when no microphone has been taken or paired just now', () => {
  const { time, room, simulate, start } = useCampus();
  let aula, flow;
  const nodes = (settings) => [siteOf([], { hosts: range(aula), ...settings }), LIST, ...IN_THE_CHARGER];
  const forget = (fields) => flow.ask('list', { action: 'forget', ...fields });

  async function expectNothingTimely(...receivers) {
    await time.advance(35_000);
    const timely = flow
      .output('mics')
      .all.filter(({ event, late }) => ['taken', 'paired'].includes(event) && !late)
      .map(({ event, topic }) => `${event} ${topic}`);
    assert.deepEqual({ timely, unmutes: receivers.flatMap(unmuteWrites) }, { timely: [], unmutes: [] });
  }

  const CAUSES = {
    'the charger reboots': () => aula.charger.reboot(1000),
    'the charger answers 503': () => (aula.charger.quirks.unavailable = true),
    'the charger stops telling which bays are occupied': () =>
      (aula.charger.quirks.missing = ['/bays/active']),
    'the charger stops telling the identities': () => {
      for (const name of ['ipei', 'serial', 'last_paired_rfpi'])
        aula.charger.set(`/bays/${name}`, ['', '', '', '']);
    },
    'the charger tells of an empty bay after a minute of refusing to': async () => {
      aula.charger.quirks.missing = ['/bays/active'];
      aula.charger.forgetSubscriptions();
      await time.advance(10_000);
      aula.take(2);
      await time.advance(60_000);
      aula.charger.quirks.missing = undefined;
    },
    'the charger is forgotten': () => forget({ device: aula.charger.serial }),
    'the receiver is forgotten': () => forget({ device: aula.receiver.serial }),
    'the charger is ignored': () => flow.deploy(nodes({ ignore: aula.charger.serial }), 'nodes'),
    'the charger is unlisted': () => flow.deploy(nodes({ hosts: hostOf(aula.receiver) }), 'nodes'),
    'the receiver moves to another room': () => aula.receiver.set('/device/location', 'Store'),
    'the receiver stops telling an identity for a while': async () => {
      aula.receiver.set('/rx1/last_paired_ipei', '');
      await time.advance(35_000);
      aula.receiver.set('/rx1/last_paired_ipei', aula.ipei(1));
    },
    'an empty charger takes the address': async () => {
      await aula.charger.stop();
      const spare = await simulate('chg4', { serial: '1000000002', port: aula.charger.port });
      for (const bay of [1, 2, 3, 4]) spare.remove(bay);
    },
  };
  for (const [cause, happen] of Object.entries(CAUSES)) {
    it(`unmutes nothing when ${cause}`, async () => {
      aula = await room('Aula', { taken: [1] });
      aula.receiver.set('/rx1/mute_state', true);
      flow = await start(nodes());
      await time.advance(3000);
      await happen();
      await expectNothingTimely(aula);
    });
  }

  for (const [cause, happen] of [
    ['loses the link', (other) => other.unlink(1)],
    ['falls silent', (other) => other.powerOff()],
    ['is forgotten', (other) => forget({ device: other.serial })],
  ]) {
    it(`unmutes nothing when one of two receivers that claim a transmitter ${cause}`, async () => {
      aula = await room('Aula', { taken: [1] });
      const foyer = await room('Foyer', { taken: [1] });
      foyer.receiver.link(1, { ipei: aula.ipei(1) });
      for (const { receiver } of [aula, foyer]) receiver.set('/rx1/mute_state', true);
      flow = await start(nodes({ hosts: `${range(aula)} ${range(foyer)}` }));
      await time.advance(10_000);
      const { receiver } = flow
        .site()
        .view.transmitters()
        .find(({ ipei }) => ipei === aula.ipei(1));
      await happen(receiver?.device.serial === foyer.receiver.serial ? foyer.receiver : aula.receiver);
      await expectNothingTimely(aula, foyer);
    });
  }
});
