import type { Node, NodeAPI } from 'node-red';
import type { Settings } from './settings';

export interface NodeContext {
  readonly RED: NodeAPI;
  readonly node: Node;
  readonly settings: Settings;
}
