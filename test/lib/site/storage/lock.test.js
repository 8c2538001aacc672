const assert = require('node:assert/strict');
const fs = require('node:fs');
const { setTimeout: realDelay } = require('node:timers/promises');
const { useFolder } = require('./folder-rig');

const ANOTHER_CONTAINER = { pid: 1, host: 'container', pidScope: 'elsewhere' };

describe("the lock of a site's folder", () => {
  const { time, inRoot, read, write, contents, open, storedHolds } = useFolder();
  const standing = ({ store }) => ({ trouble: store.trouble?.reason, writes: !store.storage.readOnly });
  const OWNER = { trouble: undefined, writes: true };
  const SECOND = { trouble: 'locked', writes: false };
  const onLinux = process.platform === 'linux' ? it : it.skip;

  /** Leaves the lock that a killed process would, with these facts about it. */
  function leaveLock(owner) {
    const { store } = open();
    const lock = JSON.parse(read('site/lock.json'));
    store.close();
    write('site/lock.json', JSON.stringify({ ...lock, owner: { ...lock.owner, ...owner } }));
  }

  /** The owner looks for questions in real time. */
  async function answered() {
    while (fs.existsSync(inRoot('site/lock.question'))) await realDelay(20);
    await time.advance(1000);
  }

  async function ownerAndSecond() {
    const first = open();
    await first.save();
    const second = open();
    await answered();
    return { first, second };
  }

  it("keeps a second site from erasing the first one's hold, or setting its folder aside", async () => {
    const { first, second } = await ownerAndSecond();
    await first.hold('fire');
    await second.save();
    assert.deepEqual([first, second].map(standing), [OWNER, SECOND]);
    await time.during(second.store.retire());
    assert.deepEqual(storedHolds(), ['fire']);
  });

  it('stays with its owner through a deploy, and is removed at the end', async () => {
    const { first, second } = await ownerAndSecond();
    await time.during(first.store.suspend());
    await second.save();
    assert.deepEqual(standing(second), SECOND);
    first.store.close();
    assert.deepEqual(contents('site', /^lock\.json/), []);
  });

  it('is respected if its owner is in another container and answers', async () => {
    time.replace(fs, 'readlinkSync', () => () => 'unknown');
    const first = open();
    await first.hold('fire');
    const second = open();
    assert.ok(fs.existsSync(inRoot('site/lock.question')));
    await answered();
    assert.deepEqual([first, second].map(standing), [OWNER, SECOND]);
  });

  onLinux('is taken at once if its pid now belongs to another process', () => {
    leaveLock({ startedAt: '1' });
    assert.deepEqual(standing(open()), OWNER);
  });

  const LEFTOVERS = {
    'is from a killed container': () => leaveLock(ANOTHER_CONTAINER),
    'was emptied by a power cut': () => write('site/lock.json', ''),
    'came with a copy of a folder that is in use': () => {
      open({ folder: inRoot('original'), readOnly: false });
      fs.cpSync(inRoot('original'), inRoot('site'), { recursive: true });
    },
  };
  for (const [what, leave] of Object.entries(LEFTOVERS)) {
    it(`is taken within seconds, with no problem meanwhile, if it ${what}`, async () => {
      leave();
      const site = open();
      await site.hold('fire');
      await time.during(site.store.suspend());
      assert.deepEqual(standing(site), { trouble: undefined, writes: false });
      await time.advance(3500);
      assert.deepEqual({ ...standing(site), holds: storedHolds() }, { ...OWNER, holds: ['fire'] });
    });
  }

  it('passes to the second when the owner goes, with a copy of what the owner stored', async () => {
    const { first, second } = await ownerAndSecond();
    first.model.notes.set('alerts', 'sent');
    await first.save();
    const stored = read('site/site.json');
    first.store.close();
    await time.advance(16_000);
    assert.deepEqual(standing(second), OWNER);
    assert.deepEqual(contents('site', /replaced/), [stored]);
  });

  it('does not pass to a second that lacks a stored hold, so the owner gets it back at its restart', async () => {
    const { first, second } = await ownerAndSecond();
    await first.hold('fire');
    first.store.close();
    await time.advance(16_000);
    assert.deepEqual(standing(second), { trouble: 'foreignHold', writes: false });
    const restarted = open();
    assert.deepEqual(
      { ...standing(restarted), holds: [...restarted.model.holds.keys()] },
      { ...OWNER, holds: ['fire'] },
    );
  });

  it('stops the writes of an owner that has lost it', async () => {
    const first = open();
    fs.rmSync(inRoot('site/lock.json'));
    await open().hold('fire');
    await first.save();
    await answered();
    assert.deepEqual({ ...standing(first), holds: storedHolds() }, { ...SECOND, holds: ['fire'] });
  });

  it('is made again if the folder is removed under its owner', async () => {
    const site = open();
    await site.hold('fire');
    fs.rmSync(inRoot('site'), { recursive: true });
    await site.save();
    assert.deepEqual({ ...standing(site), holds: storedHolds() }, { ...OWNER, holds: ['fire'] });
  });
});
