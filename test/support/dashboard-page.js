// The page of the Dashboard example, as a user sees and presses it.
const { inspect } = require('node:util');
const { openPage } = require('./browser');
const { eventually } = require('./examples');

/** @param {string} url The editor's address. */
async function openDashboard(browser, url, options) {
  const { page, problems } = await openPage(browser, `${url}dashboard/speechline`, options);
  const tile = (title) =>
    page.locator('.sl-tile', { has: page.getByRole('heading', { name: title, exact: true }) });

  /** Waits for the text of a tile to match, with its whitespace collapsed. */
  async function shows(title, pattern) {
    let texts;
    await eventually(
      async () => {
        texts = (await tile(title).allInnerTexts()).map((text) => text.replace(/\s+/g, ' '));
        return texts.length === 1 && pattern.test(texts[0]);
      },
      () => `the tile "${title}" to show ${pattern}, not ${inspect(texts)}`,
    );
  }

  return {
    page,
    problems,
    tile,
    shows,
    press: (title, name) => tile(title).getByRole('button', { name, exact: true }).click(),
    play: (row, name) =>
      page.getByRole('group', { name: row, exact: true }).getByRole('button', { name }).click(),
    /** The titles in the order shown; `kind` is `microphones` or `bays`. */
    titles: (kind) => page.locator(`.sl-${kind} h3`).allTextContents(),
  };
}

module.exports = { openDashboard };
