// Headless Chromium for the system tests and the screenshots.
const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
/** A name for 127.0.0.1 that the browser does not trust as it does localhost, like a server's on a LAN. */
const LAN_NAME = 'av.test';
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // No name is ever looked up, so nothing leaves the machine.
  `--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
];

function findChromium() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error('Chromium is needed. Install it, or set CHROMIUM to the path of the program.');
  return found;
}

function launchBrowser() {
  return chromium.launch({ executablePath: findChromium(), args: FLAGS });
}

/**
 * Opens a page in a context of its own; `options` are Playwright's, such as `locale` and `viewport`.
 * `problems` collects console errors, uncaught exceptions and dialogs such as `alert`.
 */
async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ locale: 'en-US', viewport: { width: 1400, height: 900 }, ...options });
  const problems = [];
  page.setDefaultTimeout(45_000);
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('console', (message) => {
    // Node-RED catches what a node's editor code throws, and logs it as an ordinary line.
    const caught = /^(onedit\w+|Definition error|Validation error)/.test(message.text());
    if (caught || message.type() === 'error') problems.push(`${message.text()} (${message.location().url})`);
  });
  page.on('dialog', (dialog) => {
    if (dialog.type() !== 'beforeunload') problems.push(`${dialog.type()}: ${dialog.message()}`);
    void dialog.accept();
  });
  await page.goto(url);
  return { page, problems };
}

/** Opens the Node-RED editor and waits until it shows the flows. */
async function openEditor(browser, url, options) {
  const opened = await openPage(browser, url, options);
  await opened.page.waitForSelector('#red-ui-workspace-tabs li');
  await opened.page.waitForSelector('#red-ui-loading-progress', { state: 'hidden' });
  return opened;
}

module.exports = { LAN_NAME, launchBrowser, openPage, openEditor };
