import type { NodeAPI, NodeDef } from 'node-red';
import { DEFAULT_TIMEOUT_MS } from '../../lib/client';
import { asSscError, invalid, quote, SscError } from '../../lib/protocol/errors';
import { setUpSavedSettings } from '../../lib/backup';
import type { SiteOptions } from '../../lib/site';
import { LANGUAGES } from '../../lib/text';
import { addReplaceRoutes } from './admin/replace-routes';
import { addSiteRoutes } from './admin/routes';
import { Settings } from '../shared/runtime/settings';
import type { SiteNode } from '../shared/runtime/site-source';
import { Sites } from './sites';
import { variablesOf } from '../shared/runtime/variables';

/** Untrimmed, so that lines keep their numbers and cells their columns. */
function linesOf(settings: Settings, key: string): string {
  const lines: unknown[] = [settings.raw(key) ?? ''].flat();
  if (lines.every((line) => typeof line === 'string' || typeof line === 'number')) return lines.join('\n');
  throw invalid(`The setting "${key}" must be text.`);
}

function optionsOf(settings: Settings): SiteOptions {
  return {
    name: settings.text('name'),
    mdns: settings.yesOrNo('mdns', true),
    hosts: settings.raw('hosts'),
    devices: linesOf(settings, 'devices'),
    buildings: settings.yesOrNo('buildings'),
    ignore: linesOf(settings, 'ignore'),
    lowBattery: settings.number('lowBattery', 20, 0, 100),
    readyBattery: settings.number('readyBattery', 50, 0, 100),
    wornBattery: settings.number('wornBattery', 70, 0, 100),
    returnHours: settings.number('returnHours', 12, 0, 100_000),
    timeout: settings.number('timeout', DEFAULT_TIMEOUT_MS, 1, 600_000),
    gap: settings.number('gap', 0, 0, 10_000),
    language: settings.choice('language', LANGUAGES),
  };
}

export = (RED: NodeAPI): void => {
  const sites = new Sites(RED, setUpSavedSettings);
  addReplaceRoutes(RED);
  addSiteRoutes(RED);
  RED.nodes.registerType('ssc-site', function (this: SiteNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.site = sites.open(this, optionsOf(new Settings(config, variablesOf(RED, this))));
    } catch (error) {
      this.site = new SscError(
        'SSC_NO_DEVICE',
        `The settings of the site ${quote(config.name || config.id)} need correcting. ${asSscError(error).message}`,
      );
      this.error(this.site.message);
    }
  });
};
