const assert = require('node:assert/strict');

/** A test for each row, whose last cell is what `run` must give for the others. */
function table(name, run, rows) {
  describe(name, () => {
    for (const row of rows) {
      const given = row.slice(0, -1);
      it(`${JSON.stringify(given)} gives ${JSON.stringify(row.at(-1))}`, () =>
        assert.deepEqual(run(...given), row.at(-1)));
    }
  });
}

module.exports = { table };
