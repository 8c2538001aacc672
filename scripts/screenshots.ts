// `npm run screenshots`: photographs the demo for the README. It needs Chromium, as the system tests do.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { ROOT } from './demo/flows';

type Open<Opened> = (browser: Browser, url: string, options: BrowserContextOptions) => Promise<Opened>;
interface Dashboard {
  page: Page;
  play(row: string, button: string): Promise<void>;
  shows(tile: string, text: RegExp): Promise<void>;
}

// The test support is plain JavaScript, so its types are given here.
const support = createRequire(join(ROOT, 'test', 'support', 'index.js'));
const { launchBrowser, openEditor } = support('./browser') as {
  launchBrowser: () => Promise<Browser>;
  openEditor: Open<{ page: Page }>;
};
const { openDashboard } = support('./dashboard-page') as { openDashboard: Open<Dashboard> };
const { runDemo } = support('./demo-process') as {
  runDemo: (userDir: string) => { ready(): Promise<string>; stop(): Promise<unknown> };
};

async function save(page: Page, name: string): Promise<void> {
  const path = join(ROOT, 'docs', 'images', `${name}.png`);
  await page.mouse.move(0, 0);
  await page.screenshot({ path, animations: 'disabled' });
  console.log(`Wrote ${relative(ROOT, path)}`);
}

async function photographDashboard(browser: Browser, url: string): Promise<void> {
  const board = await openDashboard(browser, url, { viewport: { width: 1120, height: 690 } });
  await board.shows('Studio', /Muted/);
  await board.play('Studio', 'Flat battery');
  await board.play('Lectern', 'Take out');
  await board.shows('Studio', /Battery low.* Mute$/);
  await board.shows('Lectern', /Live/);
  await save(board.page, 'dashboard');
}

async function photographFlow(browser: Browser, url: string): Promise<void> {
  const { page } = await openEditor(browser, url, { viewport: { width: 1400, height: 910 } });
  await page.evaluate('RED.actions.invoke("core:toggle-sidebar", false)');
  await page.locator('#red-ui-palette-search input').pressSequentially('ssc-');
  await page.locator('.red-ui-palette-node[data-palette-type="inject"]').waitFor({ state: 'hidden' });
  await page.waitForFunction('$(":animated").length === 0');
  await page.getByText('3 devices').waitFor();
  await save(page, 'flow');
}

async function main(): Promise<void> {
  const browser = await launchBrowser();
  const userDir = mkdtempSync(join(tmpdir(), 'speechline-screenshots-'));
  const demo = runDemo(userDir);
  try {
    const url = await demo.ready();
    await photographDashboard(browser, url);
    await photographFlow(browser, url);
  } finally {
    await Promise.all([browser.close(), demo.stop()]);
    rmSync(userDir, { recursive: true, force: true });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
