// Stand-ins with which the rules of a site run without sockets or Node-RED.
const { newDevice } = require('../../../lib/site/model/device');
const { SiteModel } = require('../../../lib/site/model/model');

const HOUR = 3_600_000;

/** An MCR 2 in the Aula that answers, unless the fields say otherwise. */
function deviceOf(key, fields = {}) {
  return newDevice(key, {
    model: 'mcr2',
    serial: key,
    port: 45,
    room: 'Aula',
    presence: 'online',
    ...fields,
  });
}

/** A model whose search has been completed. */
function modelOf(settings = {}) {
  const model = new SiteModel({
    mdns: false,
    hosts: '',
    devices: '',
    ignore: '',
    timeout: 2000,
    ...settings,
  });
  model.searchedWith = model.config.searchKey;
  return model;
}

module.exports = { HOUR, deviceOf, modelOf };
