// Saved flows depend on each node's property names and defaults, which `<type>/contract.json` records:
// `defaults`, `credentials` (their names), and `needs`, the settings without which the node is invalid.
const TYPES = Object.keys(require('../../../../package.json')['node-red'].nodes);
const CONFIG_TYPES = ['ssc-device', 'ssc-site'];

const contractOf = (type) => ({ credentials: [], needs: {}, ...require(`../../${type}/contract.json`) });

module.exports = { CONFIG_TYPES, TYPES, contractOf };
