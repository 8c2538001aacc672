const { catalogueFor } = require('../../lib/catalogue');

/** Puts a simulator in a state in which it takes a write to an address: on, idle, linked, and with any update ready. */
function readyFor(sim, address) {
  const { channels, family } = catalogueFor(sim.model);
  const activities = /^\/rx\d\/(pair|walktest|identif)/;
  // A loss of power ends pairing, walk tests and identifying.
  if (activities.test(address)) sim.powerOff();
  sim.powerOn();
  for (let channel = 1; channel <= channels; channel++) sim.link(channel);
  sim.quirks.firmwareUploaded = true;
  if (address.endsWith('/update/confirmation')) {
    sim.set(address.replace('update/confirmation', 'state'), family === 'rack' ? 4 : 'FWU_OTA_CONFIRMATION');
  }
}

module.exports = { readyFor };
