// Saved flows depend on each node's property names and defaults, which `<type>/contract.json` records:
// `defaults`, `credentials` (their names), and `needs`, the settings without which the node is invalid.
// `whenMissing` has the properties that a saved flow without them reads differently from their default.
const TYPES = Object.keys(require('../../../../package.json')['node-red'].nodes);
const CONFIG_TYPES = ['ssc-device', 'ssc-site'];

const contractOf = (type) => ({
  credentials: [],
  needs: {},
  whenMissing: {},
  ...require(`../../${type}/contract.json`),
});

module.exports = { CONFIG_TYPES, TYPES, contractOf };
