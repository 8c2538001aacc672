// The board, as a user sees and presses it.
const { inspect } = require('node:util');
const { openPage } = require('./browser');
const { eventually } = require('./examples');

/** Waits for the text of exactly one element to match, with its whitespace collapsed. */
async function reads(locator, pattern) {
  let texts;
  await eventually(
    async () => {
      texts = (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
      return texts.length === 1 && pattern.test(texts[0]);
    },
    () => `${locator} to show ${pattern}, not ${inspect(texts)}`,
  );
}

/** @param frame The page, or the frame that holds the board. */
function boardIn(frame) {
  const card = (room) =>
    frame.locator('.card', { has: frame.locator('.title').getByText(room, { exact: true }) });
  return {
    card,
    /** The line at the top. */
    says: (pattern) => reads(frame.locator('.verdict'), pattern),
    shows: (room, pattern) => reads(card(room), pattern),
    press: (room, name) => card(room).getByRole('button', { name, exact: true }).click(),
    rooms: () => frame.locator('.head .name').allTextContents(),
  };
}

async function openBoard(browser, url, options) {
  const opened = await openPage(browser, url, options);
  return { ...opened, ...boardIn(opened.page) };
}

/** What axe-core finds, with all of its rules but the experimental ones and those of level AAA. */
async function violationsIn(page) {
  await page.evaluate(require('axe-core').source);
  const { violations } = await page.evaluate('axe.run({ rules: { "target-size": { enabled: true } } })');
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

module.exports = { boardIn, openBoard, reads, violationsIn };
