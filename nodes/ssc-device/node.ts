import type { Node, NodeAPI, NodeDef } from 'node-red';
import { KNOWN_MODELS } from '../../lib/catalogue/types';
import { DEFAULT_TIMEOUT_MS } from '../../lib/client';
import { parseEndpoint } from '../../lib/protocol/endpoint';
import { asSscError, invalid, quote, SscError } from '../../lib/protocol/errors';
import { parseMac } from '../../lib/protocol/mac';
import { DEFAULT_PORT } from '../../lib/protocol/osc';
import { registerAdminRoutes } from './admin/routes';
import { DeviceInSite } from './device-in-site';
import { defineDevice, parseSerial, type DeviceNode, type Target } from '../shared/runtime/device-source';
import { Settings } from '../shared/runtime/settings';
import { siteById } from '../shared/runtime/site-source';
import { variablesOf } from '../shared/runtime/variables';

function targetOf(node: Node, settings: Settings): Target {
  const host = settings.text('host');
  const serial = parseSerial(settings.text('serial'));
  if (host === '' && serial === undefined)
    throw invalid('It has no host. Enter its IP address or host name.');
  const model = settings.choice('model', ['auto', ...KNOWN_MODELS]);
  return {
    key: node.id,
    endpoint: host === '' ? undefined : parseEndpoint(host, settings.text('port', String(DEFAULT_PORT))),
    fromMessage: false,
    options: {
      name: settings.text('name') || undefined,
      configId: node.id,
      serial,
      mac: parseMac(settings.text('mac')),
      model: model === 'auto' ? undefined : model,
      timeout: settings.number('timeout', DEFAULT_TIMEOUT_MS, 1, 600_000),
      gap: settings.number('gap', 0, 0, 10_000),
      trace: settings.flag('trace'),
      log: node,
    },
  };
}

export = (RED: NodeAPI): void => {
  registerAdminRoutes(RED);
  // The connection opens for the first node that uses the device, and closes with the last.
  RED.nodes.registerType('ssc-device', function (this: DeviceNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    let inSite: DeviceInSite | undefined;
    try {
      const settings = new Settings(config, variablesOf(RED, this));
      const target = targetOf(this, settings);
      const siteId = settings.text('site');
      const site = siteId === '' ? undefined : siteById(RED, siteId);
      if (site instanceof SscError) throw site;
      if (site) inSite = new DeviceInSite(site, target, (meant) => defineDevice(this, meant));
      else defineDevice(this, target);
    } catch (error) {
      const failure = new SscError(
        'SSC_NO_DEVICE',
        `The settings of the device ${quote(config.name || config.id)} need correcting. ${asSscError(error).message}`,
      );
      this.error(failure.message);
      defineDevice(this, failure);
    }
    this.on('close', (removed: boolean, done: () => void) => {
      inSite?.close();
      if (removed) defineDevice(this, undefined);
      done();
    });
  });
};
