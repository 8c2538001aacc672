const { matcherFor } = require('../../../../lib/bridges/board/page/search');
const { table } = require('../../../support/table');

table("the board's search", (typed, name) => matcherFor(typed)({ type: 'room', name, devices: [] }), [
  ['grosser', 'Großer Saal', true],
  ['großer', 'GROẞER SAAL', true],
  ['hoersaal1', 'Hörsaal 1', true],
  ['kleiner', 'Großer Saal', false],
]);
