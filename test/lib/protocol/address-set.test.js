const assert = require('node:assert/strict');
const { covers } = require('../../../lib/protocol/address');
const { AddressSet } = require('../../../lib/protocol/address-set');

const METHODS = ['/rx1/mute_state', '/RX1/Mute_State', '/rx1/pair/enable', '/rx12/name', '/brightness'];
const PATTERNS = ['/', '/rx1', '/rx*', '/*/mute*', '/rx*/*/enable', '/rx1/mute', '/rx1*/name', ...METHODS];
const sorted = (addresses) => [...addresses].sort();

describe('a set of addresses', () => {
  function assertAgreesWithCovers(set, members) {
    assert.deepEqual([...set], members);
    for (const pattern of PATTERNS) {
      const expected = members.filter((member) => covers(pattern, member));
      assert.deepEqual(sorted(set.coveredBy(pattern)), sorted(expected), `covered by ${pattern}`);
    }
    for (const method of METHODS) {
      const expected = members.filter((member) => covers(member, method));
      assert.deepEqual(sorted(set.covering(method)), sorted(expected), `covering ${method}`);
    }
  }

  it('agrees with covers, as its members are deleted one by one', () => {
    const set = new AddressSet(PATTERNS);
    PATTERNS.forEach((pattern, index) => {
      assertAgreesWithCovers(set, PATTERNS.slice(index));
      set.delete(pattern);
    });
    assertAgreesWithCovers(set, []);
  });
});
