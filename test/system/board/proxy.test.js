const assert = require('node:assert/strict');
const { openBoard } = require('../../support/board-page');
const { startBoardSite } = require('../../support/board-site');
const { launchBrowser, LAN_NAME, openPage } = require('../../support/browser');
const { LIVE, mutesOf } = require('../../support/campus');
const { startNginx } = require('../../support/nginx');

describe('the board behind nginx, over plain HTTP', function () {
  this.timeout(180_000);
  let site, aula, nginx, browser, proxy, otherSite;

  before(async () => {
    site = await startBoardSite(['Aula']);
    [aula] = site.rooms;
    const pass = `proxy_pass ${site.nodeRed.url};`;
    nginx = await startNginx([
      `location / { ${pass} proxy_set_header Host $host; }
       location /av/red/ { ${pass} proxy_set_header Host $host; }
       location /mapped/ { ${pass} proxy_set_header Host $host:80; }
       location /whole/ { ${pass} proxy_set_header Host $http_host; }
       location /hostless/ { ${pass} }`,
      'default_type text/html; return 200 "Another site";',
    ]);
    [proxy, otherSite] = nginx.ports.map((port) => `http://${LAN_NAME}:${port}`);
    browser = await launchBrowser();
  });
  after(() => Promise.all([browser?.close(), nginx?.stop(), site?.stop()]));

  for (const [prefix, setting] of [
    ['', 'Host $host'],
    ['/av/red', 'Host $host and a path prefix'],
    ['/mapped', 'the port of a container in Host'],
    ['/whole', 'Host $http_host'],
  ]) {
    it(`streams changes and takes commands with ${setting}`, async () => {
      const board = await openBoard(browser, `${proxy}${prefix}/microphones`);
      await board.press('Aula', 'Mute: Lectern');
      await board.shows('Aula', /Lectern Muted/);
      assert.equal(mutesOf(aula)[0], true);
      await board.press('Aula', 'Unmute: Lectern');
      await board.shows('Aula', /Lectern Live/);
      assert.deepEqual(board.problems, []);
      await board.page.close();
    });
  }

  it('says in the language of the page that the Host header is missing', async () => {
    const board = await openBoard(browser, `${proxy}/hostless/microphones`, { locale: 'de-DE' });
    await board.press('Aula', 'Muten: Lectern');
    await board.shows('Aula', /Nicht gemutet\. .*Ein Proxy muss den Host-Header weitergeben/);
    await board.page.close();
  });

  it('takes no command from a page on another port of the same host, which cannot read the stream', async () => {
    const { page } = await openPage(browser, otherSite);
    const read = (url) => fetch(url).then(({ status }) => status, String);
    assert.match(await page.evaluate(read, `${proxy}/microphones/events`), /Failed to fetch/);
    const command = `${proxy}/microphones/command?action=mute&device=${aula.receiver.serial}&channel=1`;
    const answer = page.waitForResponse(command);
    await page.setContent(`<form method="post" action="${command}"><button>Send</button></form>`);
    await page.getByRole('button').click();
    assert.equal((await answer).status(), 403);
    assert.deepEqual(mutesOf(aula), LIVE);
  });
});
