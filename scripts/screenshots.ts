// `npm run screenshots`: photographs the demo for the README and the manual. It needs Chromium, as the system tests do.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { ROOT } from './demo/flows';

type Open<Opened> = (browser: Browser, url: string, options: BrowserContextOptions) => Promise<Opened>;
interface Demo {
  ready(): Promise<{ stage: string; board: string; editor: string }>;
  stop(): Promise<unknown>;
}

// The test support is plain JavaScript, so its types are given here.
const support = createRequire(join(ROOT, 'test', 'support', 'index.js'));
const { launchBrowser, openEditor, openPage } = support('./browser') as {
  launchBrowser: () => Promise<Browser>;
  openEditor: Open<{ page: Page }>;
  openPage: Open<{ page: Page }>;
};
const { runDemo } = support('./demo-process') as { runDemo: (userDir: string) => Demo };

async function save(page: Page, name: string): Promise<void> {
  const path = join(ROOT, 'docs', 'images', `${name}.png`);
  await page.mouse.move(0, 0);
  await page.screenshot({ path, animations: 'disabled' });
  await page.close();
  console.log(`Wrote ${relative(ROOT, path)}`);
}

async function photographBoard(browser: Browser, stage: string, url: string): Promise<void> {
  const { page } = await openPage(browser, url, { viewport: { width: 1280, height: 900 }, locale: 'en-GB' });
  const demo = await openPage(browser, stage, {});
  await page.getByText('No link').waitFor();
  for (const name of ['Take out', 'Unplug']) await demo.page.getByRole('button', { name }).click();
  await page.getByRole('button', { name: 'Mute: Panel 2', exact: true }).click();
  await page.getByText('2 problems').waitFor();
  await page.getByRole('button', { name: 'I’m on it: Library' }).click();
  await page.getByLabel('Your name').fill('Early shift');
  await page.getByLabel('Note').fill('Bringing a spare');
  await page.getByRole('button', { name: 'Tell the team' }).click();
  await page.getByText('is on it').waitFor();
  await page.locator('[aria-disabled=true]').first().waitFor({ state: 'detached' });
  await page.getByText('5 live').waitFor();
  await save(page, 'board');
}

async function photographWall(browser: Browser, url: string): Promise<void> {
  const viewport = { width: 1280, height: 720 };
  const { page } = await openPage(browser, `${url}?room=Aula&wall`, { viewport, colorScheme: 'dark' });
  await page.getByText('No problems').waitFor();
  await save(page, 'wall');
}

async function photographFlow(browser: Browser, url: string): Promise<void> {
  const { page } = await openEditor(browser, url, { viewport: { width: 1040, height: 440 } });
  await page.evaluate('RED.actions.invoke("core:toggle-sidebar", false)');
  await page.locator('#red-ui-palette-search input').pressSequentially('ssc-');
  await page.locator('.red-ui-palette-node[data-palette-type="inject"]').waitFor({ state: 'hidden' });
  await page.waitForFunction('$(":animated").length === 0');
  await page.getByText('12 of 12 online').first().waitFor();
  await save(page, 'flow');
}

async function main(): Promise<void> {
  const browser = await launchBrowser();
  const userDir = mkdtempSync(join(tmpdir(), 'speechline-screenshots-'));
  const demo = runDemo(userDir);
  try {
    const { stage, board, editor } = await demo.ready();
    await photographFlow(browser, editor);
    await photographBoard(browser, stage, board);
    await photographWall(browser, board);
  } finally {
    await Promise.all([browser.close(), demo.stop()]);
    rmSync(userDir, { recursive: true, force: true });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
