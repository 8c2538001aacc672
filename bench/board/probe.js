// Runs in the page before its own script. Each time is taken after the frame that shows the thing.
/* global document, requestAnimationFrame, scrollBy, MutationObserver */
const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

function appeared(check) {
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!check()) return;
      observer.disconnect();
      resolve(painted());
    });
    observer.observe(document, { subtree: true, childList: true, attributes: true });
  });
}

const tiles = () => document.querySelectorAll('.tile').length;
const probe = (globalThis.probe = {
  shift: 0,
  /** Milliseconds from the start of navigation, and how many rooms there were then. */
  complete: appeared(tiles).then(() => [performance.now(), tiles()]),

  /** Sets `shown` to the time of day at which the first microphone of the first room has this look. */
  expect(look) {
    const first = document.querySelector('.tile');
    probe.shown = appeared(() => first.querySelector('.pip').classList.contains(look)).then(Date.now);
  },

  /** Gives the length of each frame. */
  async scroll(frames) {
    const times = [];
    while (times.length <= frames) {
      times.push(await new Promise(requestAnimationFrame));
      scrollBy(0, 24);
    }
    return times.slice(1).map((time, index) => time - times[index]);
  },

  /** Gives the time that each key took, and how many rooms are left. */
  async type(text) {
    const input = document.querySelector('.search input');
    const times = [];
    for (const key of text) {
      const start = performance.now();
      input.value += key;
      input.dispatchEvent(new Event('input'));
      await painted();
      times.push(performance.now() - start);
    }
    return [times, document.querySelectorAll('.tile, .card').length];
  },
});

new PerformanceObserver((list) => {
  for (const { value } of list.getEntries()) probe.shift += value;
}).observe({ type: 'layout-shift', buffered: true });
